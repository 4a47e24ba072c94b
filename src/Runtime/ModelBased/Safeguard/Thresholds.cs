using MalspiGen.Identification;

namespace MalspiGen.Safeguard;

/// <summary>Every threshold of the safeguard. docs/safeguard.md quotes them.</summary>
internal sealed record Thresholds
{
    public static Thresholds Standard { get; } = new();

    /// <summary>An agent steps only once the summed squared t statistics of its inputs pass this: five standard errors.</summary>
    public double ExcitationThreshold { get; } = 25;

    /// <summary>
    /// An iteration may change an input by this share of its RMS, so the next rollout stays near the data behind it.
    /// </summary>
    public double TrustRadius { get; } = 0.3;

    /// <summary>A rollout is cut short at this many times a state's peak under the first gain that worked.</summary>
    public double OverPeak { get; } = 20;

    /// <summary>
    /// Or it is cut at this many times its mean magnitude under a later gain. A later peak would lift the limit with each near
    /// miss.
    /// </summary>
    public double OverMean { get; } = 80;

    /// <summary>
    /// To have measured clearly worse than the start, a gain must be this many standard errors above it, and beyond the slack.
    /// </summary>
    public double MeasuredErrors { get; } = 2;

    /// <summary>Measured or on another model, a gain may cost this many times the start and count as no worse.</summary>
    public double Slack { get; } = 1.02;

    /// <summary>At this many times any earlier gain's measured cost, it is clearly worse whatever the errors.</summary>
    public double Discredited { get; } = 2;

    /// <summary>The models drawn from the fit's uncertainty.</summary>
    public int Draws { get; } = 16;

    /// <summary>
    /// On this many draws a gain may be worse than the start, though never unstable. The extreme one is very unlikely.
    /// </summary>
    public int UnluckyDraws { get; } = 1;

    /// <summary>
    /// The most that are drawn in all. A draw on which a start that is known to work fails is wrong, and is replaced.
    /// </summary>
    public int MostDraws { get; } = 64;

    /// <summary>The draws use this many times the fit's standard errors, so that few of them cover unlikely plants too.</summary>
    public double Inflation { get; } = 2;

    /// <summary>Further models have this many more lags than the chosen one, as far as the data allows.</summary>
    public IReadOnlyList<int> ExtraLags { get; } = [1, 3];

    /// <summary>
    /// A model of one half of the data gives the other half this weight, which fills in what its own never excited.
    /// </summary>
    public double OtherHalf { get; } = 0.1;

    /// <summary>
    /// A model fails a test only by this many standard errors, and then only if the fault is also large enough to matter.
    /// </summary>
    public double ClearErrors { get; } = 5;

    /// <summary>The correlation of residuals, with their past or with past inputs, that matters.</summary>
    public double ResidualCorrelation { get; } = 0.08;

    /// <summary>The squared error on held-out data that matters, as a multiple of the noise's variance.</summary>
    public double HeldOutRatio { get; } = 1.5;

    /// <summary>When the model fails a test, the draws use this many times the standard errors.</summary>
    public double MisspecifiedInflation { get; } = 3;

    /// <summary>A gain must then also stabilize it with every input this many times stronger, and weaker.</summary>
    public double MisspecifiedGainMargin { get; } = 1.5;

    /// <summary>
    /// A model can overrule a gain that worked, or condemn the start, once it has this many times the samples that it needs.
    /// </summary>
    public double AmpleSamples { get; } = 10;

    /// <summary>
    /// With fewer samples than this, the standard errors themselves are not to be relied on, and a note says so.
    /// </summary>
    public int ShortRecord { get; } = 1000;

    /// <summary>A share of the cost that is worth a note, if it is left to save, or if the cost fit cannot explain it.</summary>
    public double Worthwhile { get; } = 0.05;

    /// <summary>A gain with few entries loses this many times its expected regret about one time in seven.</summary>
    public double UnluckyRegret { get; } = 2;

    /// <summary>A smaller gap is noted too, if it is this share of the cost beyond what one step of noise brings.</summary>
    public double HiddenGap { get; } = 0.07;

    /// <summary>That part of the cost counts as at least this share of the whole.</summary>
    public double LeastSignal { get; } = 0.02;

    /// <summary>Whether an agent has inputs whose effect does not stand out from the noise.</summary>
    public bool IsUnexcited(FittedModel fitted, int agent) =>
        fitted.Network.Inputs(agent) > 0 && !(fitted.EvidenceOf(agent) > ExcitationThreshold);
}
