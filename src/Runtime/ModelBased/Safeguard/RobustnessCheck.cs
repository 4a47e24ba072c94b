using MalspiGen.Learners;
using MalspiGen.ModelBased.Identification;
using MalspiGen.ModelBased.Synthesis;
using MathNet.Numerics.Statistics;

namespace MalspiGen.ModelBased.Safeguard;

/// <summary>Judges gains on the fitted model, and on every other model that the data allows.</summary>
internal sealed class RobustnessCheck
{
    // After a refusal, the next gain tried gives up this share of what the refused one would have saved. Closer ones fail alike.
    private const double Retreat = 0.005;

    // The draws that estimate what the fit's errors cost, and the steps of descent on each.
    private const int RegretDraws = 5;
    private const int RegretSteps = 3;

    private readonly FittedModel fitted;
    private readonly Gain initial;
    private readonly ModelEnsemble ensemble;
    private readonly double?[] initialCosts;
    private Gain? supported;
    private int strictest;

    /// <param name="fitted">The data.</param>
    /// <param name="initial">The gain to beat.</param>
    /// <param name="initialFailed">Whether it was seen not to work, whatever the model says.</param>
    /// <param name="isContradicted">Whether recent trials went against the model, which counts as a failed test.</param>
    public RobustnessCheck(FittedModel fitted, Gain initial, bool initialFailed = false, bool isContradicted = false)
    {
        this.fitted = fitted;
        this.initial = initial;
        IsContradicted = isContradicted;
        Tests = new(fitted);
        InitialCost = fitted.Best.CostOf(initial);
        InitialWorks = !initialFailed && double.IsFinite(fitted.Best.CostWithoutUnusedIntegrators(initial));
        ensemble = new(fitted, isMisspecified: isContradicted || !Tests.Passed, hasFallback: InitialWorks);
        initialCosts = new double?[ensemble.Count];
    }

    public ModelTests Tests { get; }

    public bool IsContradicted { get; }

    /// <summary>Whether the initial gain is stable on the model, and was not seen to fail.</summary>
    public bool InitialWorks { get; }

    /// <summary>Infinite if the initial gain is unstable on the model, as it is when it leaves an integrator unused.</summary>
    public double InitialCost { get; }

    /// <summary>The candidates that beat the initial gain on the fitted model, the cheapest first.</summary>
    public List<(Gain Gain, double Cost)> Rank(IEnumerable<Gain> candidates) =>
        [.. WithCosts(candidates).Where(candidate => candidate.Cost < InitialCost).OrderBy(candidate => candidate.Cost)];

    /// <summary>Each candidate's cost on the fitted model, found only when it is asked for.</summary>
    public IEnumerable<(Gain Gain, double Cost)> WithCosts(IEnumerable<Gain> candidates) =>
        candidates.Select(gain => (gain, fitted.Best.CostOf(gain)));

    /// <summary>
    /// The first of the ranked gains that is within the limit on Ms, stable on every model, and no worse than the initial one on
    /// all but an unlucky draw; null if none is.
    /// </summary>
    public (Gain Gain, double Cost)? Choose(IEnumerable<(Gain Gain, double Cost)> ranked)
    {
        double next = 0;
        foreach (var candidate in ranked.Where(candidate => candidate.Cost >= next))
        {
            if (ExcessSensitivity(candidate.Gain) is not null)
            {
                continue;
            }

            if (IsSupported(candidate.Gain))
            {
                supported = candidate.Gain;
                return candidate;
            }

            next = candidate.Cost + (Retreat * Math.Min(candidate.Cost, InitialCost - candidate.Cost));
        }

        return null;
    }

    /// <summary>
    /// The share of the cost that a gain which is best on the model is likely to lose, because the model is not exact.
    /// </summary>
    public double ExpectedRegret(Gain best, StructuredDescent descent)
    {
        var trial = best.Clone();
        double own = Saving(fitted.Best);
        double[] drawn = [.. Enumerable.Range(0, RegretDraws).Select(draw => Saving(ensemble[draw])).Where(double.IsFinite)];

        // Regret grows with the square of the error. A draw near the edge of stability would swamp a mean.
        double ofErrors = drawn.Length > 0 ? (drawn.Median() - own) / (ensemble.Inflation * ensemble.Inflation) : 0;

        // The draws know nothing of lags that were too faint to be chosen.
        double ofLags = ensemble.Richest is { } richest && Saving(ensemble[richest]) is var saving and >= 0 ? saving - own : 0;
        return Math.Max(0, Math.Max(ofErrors, ofLags));

        double Saving(ArxModel model)
        {
            descent.Forget();
            best.CopyTo(trial);
            return (model.CostOf(best) / descent.Descend(model.Cost, model.Linear, trial, RegretSteps, 1e-3)) - 1;
        }
    }

    /// <summary>Whether a gain is stable on draws at the fit's own standard errors, which have no safety factor.</summary>
    public bool IsStableWithinErrors(Gain gain) =>
        Enumerable
            .Range(0, Thresholds.Standard.Draws)
            .Select(ensemble.Uninflated)
            .All(model => double.IsFinite(model.CostOf(gain)) || IsWrong(model));

    /// <summary>All that the models say about a gain.</summary>
    public StabilityCheck Check(Gain gain)
    {
        int draws = Thresholds.Standard.Draws;
        bool[] isStable =
        [
            .. Enumerable.Range(0, ensemble.Count).Select(member => gain == supported || IsStable(ensemble[member])),
        ];
        double cost = fitted.Best.CostWithoutUnusedIntegrators(gain);
        return new(InitialCost, cost, isStable[..draws].Count(stable => stable), draws)
        {
            Inflation = ensemble.Inflation,
            StableAlternatives = isStable[draws..].Count(stable => stable),
            Alternatives = ensemble.Count - draws,
            Validation = Tests.Agents,
            Margins = double.IsFinite(cost) ? MarginsOf(gain) : [],
        };

        bool IsStable(ArxModel model) => double.IsFinite(model.CostWithoutUnusedIntegrators(gain));
    }

    /// <summary>The worst loop of a gain that is stable on the model; null if every loop is within the limit on Ms.</summary>
    public SensitivityAboveLimit? ExcessSensitivity(Gain gain)
    {
        if (fitted.Terms.MaxSensitivity is not { } limit)
        {
            return null;
        }

        var (agent, worst) = MarginsOf(gain).Index().MaxBy(own => own.Item.Sensitivity);
        return worst.Sensitivity > limit ? new(agent, worst.Sensitivity, limit) : null;
    }

    private AgentMargins[] MarginsOf(Gain gain) =>
        Margins.Of(fitted.Best.Linear.WithoutUnusedIntegrators(gain), gain, fitted.Pool, fitted.Kernels);

    private bool IsSupported(Gain gain)
    {
        int excuses = Thresholds.Standard.UnluckyDraws;
        var bandwidth = new Lazy<double>(() => MarginsOf(gain).Min(margins => margins.Bandwidth));

        // The model that refused the last gain is the likeliest to refuse this one.
        for (int turn = 0; turn < ensemble.Count; turn++)
        {
            int member = (strictest + turn) % ensemble.Count;
            var model = ensemble[member];
            double own = model.CostOf(gain);
            while (double.IsInfinity(own) && IsWrong(model) && ensemble.TryRedraw(member))
            {
                initialCosts[member] = null;
                model = ensemble[member];
                own = model.CostOf(gain);
            }

            if (double.IsInfinity(own) && FailsOnlyFarBelowCrossover(member, model, gain, bandwidth))
            {
                continue;
            }

            bool isWorse = double.IsFinite(own) && own > MeasuredEvidence.Slack * InitialCostOn(model, member);
            bool isExcused = isWorse && member < Thresholds.Standard.Draws && excuses > 0;
            excuses -= isExcused ? 1 : 0;
            if (double.IsInfinity(own) || (isWorse && !isExcused))
            {
                strictest = member;
                return false;
            }
        }

        return true;
    }

    /// <summary>
    /// Whether a model's instability comes only from its response far below crossover. Drifting or periodic loads leave that
    /// loosely known, so a draw can have a slow zero that no process would, and integral action turns it into a slow pole.
    /// </summary>
    private bool FailsOnlyFarBelowCrossover(int member, ArxModel model, Gain gain, Lazy<double> bandwidth)
    {
        if (!fitted.Network.HasIntegrators || fitted.Best.Order == 0)
        {
            return false;
        }

        // The steady state is the chosen form's to settle.
        bool isReversed = model.PushesWrongWay(gain);
        if (ensemble.IsErrorModel(member) && (isReversed || IsWrong(model)))
        {
            return true;
        }

        // No detuning can meet a steady gain of the other sign, so that gets no safety factor.
        if (isReversed)
        {
            model = ensemble.Uninflated(member);
            if (model.PushesWrongWay(gain))
            {
                return false;
            }
        }

        double damping = 1 - (Thresholds.Standard.SlowGrowth * bandwidth.Value);
        return double.IsFinite(model.Cost.Of(model.Linear.Damped(damping), gain));
    }

    /// <summary>With many lags and few samples, a draw can be unstable by itself, which the data plainly was not.</summary>
    private bool IsWrong(ArxModel model) => InitialWorks && double.IsInfinity(model.CostWithoutUnusedIntegrators(initial));

    private double InitialCostOn(ArxModel model, int member) =>
        initialCosts[member] ??= double.IsFinite(InitialCost) ? model.CostOf(initial) : double.PositiveInfinity;
}
