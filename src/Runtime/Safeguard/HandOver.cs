using MalspiGen.Identification;
using MalspiGen.Synthesis;
using MathNet.Numerics.Statistics;

namespace MalspiGen.Safeguard;

/// <summary>Judges gains on the fitted model, and on every other model that the data allows.</summary>
internal sealed class HandOver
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
    private readonly bool initialWorks;
    private Gain? supported;
    private int strictest;

    /// <param name="fitted">The data.</param>
    /// <param name="initial">The gain to beat.</param>
    /// <param name="initialFailed">Whether it was seen not to work, whatever the model says.</param>
    /// <param name="isContradicted">Whether recent trials went against the model, which counts as a failed test.</param>
    public HandOver(FittedModel fitted, Gain initial, bool initialFailed = false, bool isContradicted = false)
    {
        this.fitted = fitted;
        this.initial = initial;
        Tests = new(fitted);
        ensemble = new(fitted, isMisspecified: isContradicted || !Tests.Passed);
        initialCosts = new double?[ensemble.Count];
        InitialCost = fitted.Best.CostOf(initial);
        initialWorks = !initialFailed && double.IsFinite(fitted.Best.CostWithoutIdleSums(initial));
    }

    public ModelTests Tests { get; }

    /// <summary>Infinite if the initial gain is unstable on the model, as it is when it leaves an integrator idle.</summary>
    public double InitialCost { get; }

    /// <summary>The candidates that beat the initial gain on the fitted model, the cheapest first.</summary>
    public List<(Gain Gain, double Cost)> Rank(IEnumerable<Gain> candidates) =>
        [.. WithCosts(candidates).Where(candidate => candidate.Cost < InitialCost).OrderBy(candidate => candidate.Cost)];

    /// <summary>Each candidate's cost on the fitted model, found only when it is asked for.</summary>
    public IEnumerable<(Gain Gain, double Cost)> WithCosts(IEnumerable<Gain> candidates) =>
        candidates.Select(gain => (gain, fitted.Best.CostOf(gain)));

    /// <summary>
    /// The first of the ranked gains that is stable on every model, and no worse than the initial one on all but an unlucky
    /// draw; null if none is.
    /// </summary>
    public (Gain Gain, double Cost)? Choose(IEnumerable<(Gain Gain, double Cost)> ranked)
    {
        double next = 0;
        foreach (var candidate in ranked.Where(candidate => candidate.Cost >= next))
        {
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

    /// <summary>All that the models say about a gain.</summary>
    public StabilityCheck Check(Gain gain)
    {
        int draws = Thresholds.Standard.Draws;
        bool[] isStable =
        [
            .. Enumerable.Range(0, ensemble.Count).Select(member => gain == supported || IsStable(ensemble[member])),
        ];
        double cost = fitted.Best.CostWithoutIdleSums(gain);
        return new(InitialCost, cost, isStable[..draws].Count(stable => stable), draws)
        {
            Inflation = ensemble.Inflation,
            StableAlternatives = isStable[draws..].Count(stable => stable),
            Alternatives = ensemble.Count - draws,
            Validation = Tests.Agents,
            Margins = double.IsFinite(cost)
                ? Margins.Of(fitted.Best.Linear.WithoutIdleSums(gain), gain, fitted.Pool, fitted.Kernels)
                : [],
        };

        bool IsStable(ArxModel model) => double.IsFinite(model.CostWithoutIdleSums(gain));
    }

    private bool IsSupported(Gain gain)
    {
        int excuses = Thresholds.Standard.UnluckyDraws;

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

            bool isWorse = double.IsFinite(own) && own > Thresholds.Standard.Slack * InitialCostOn(model, member);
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

    /// <summary>With many lags and few samples, a draw can be unstable by itself, which the data plainly was not.</summary>
    private bool IsWrong(ArxModel model) => initialWorks && double.IsInfinity(model.CostWithoutIdleSums(initial));

    private double InitialCostOn(ArxModel model, int member) =>
        initialCosts[member] ??= double.IsFinite(InitialCost) ? model.CostOf(initial) : double.PositiveInfinity;
}
