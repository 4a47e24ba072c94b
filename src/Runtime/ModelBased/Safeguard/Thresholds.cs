using MalspiGen.ModelBased.Identification;

namespace MalspiGen.ModelBased.Safeguard;

/// <summary>The thresholds by which the models are tested and gains are judged on them. docs/learning.md quotes some.</summary>
internal sealed record Thresholds
{
    public static Thresholds Standard { get; } = new();

    /// <summary>An agent steps only once the summed squared t statistics of its inputs pass this: five standard errors.</summary>
    public double ExcitationThreshold { get; } = 25;

    /// <summary>Three standard errors will do for a model with stages, from a log in open loop.</summary>
    public double OpenLoopExcitation { get; } = 9;

    /// <summary>A log is mostly feedback when the readings leave less than this share of an input's moves unexplained.</summary>
    public double FeedbackShare { get; } = 0.5;

    /// <summary>An input acts before its row's readings when its moves explain this share of their surprises.</summary>
    public double SameRowShare { get; } = 0.8;

    /// <summary>
    /// An iteration may change an input by this share of its RMS, so the next rollout stays near the data behind it.
    /// </summary>
    public double TrustRadius { get; } = 0.3;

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

    /// <summary>Further models have this many more stages than the chosen one, as far as the data allows.</summary>
    public IReadOnlyList<int> ExtraStages { get; } = [1, 3];

    /// <summary>A model with another pole judges too, unless its deviance is this far above the best one's.</summary>
    public double RefutedForm { get; } = 25;

    /// <summary>The draws from each such model.</summary>
    public int RivalDraws { get; } = 3;

    /// <summary>A mode that grows by under this share of the loops' bandwidth in a step lies far below crossover.</summary>
    public double SlowGrowth { get; } = 0.05;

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

    /// <summary>The correlation of the residuals' magnitude with a signal's that matters.</summary>
    public double NoiseGrowth { get; } = 0.1;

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

    /// <summary>An episode was far too short for a gain whose cost on the model is this many times the measured one.</summary>
    public double FarFromSettled { get; } = 10;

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

    public bool HasAmpleSamples(FittedModel fitted) => fitted.Samples >= AmpleSamples * fitted.SamplesNeeded;

    /// <summary>Whether the model may call a gain unstable although no trial of it blew up.</summary>
    public bool CanOverruleTrials(FittedModel fitted) => HasAmpleSamples(fitted) && fitted.Samples >= ShortRecord;
}
