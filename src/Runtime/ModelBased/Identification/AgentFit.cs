using System.Runtime.CompilerServices;
using MalspiGen.Numerics;

namespace MalspiGen.ModelBased.Identification;

/// <summary>What an agent may spend on a long memory.</summary>
/// <param name="Depth">The stages in each bank.</param>
/// <param name="Banks">How many of the bases to choose from.</param>
/// <param name="IsEager">Whether the banks see every sample, from the first on.</param>
/// <param name="IsLog">Whether the samples cannot be had again.</param>
/// <param name="MayDrift">Whether the noise may be a drift, which only integrators can reject.</param>
internal readonly record struct MemoryBudget(int Depth, int Banks, bool IsEager, bool IsLog, bool MayDrift);

/// <summary>Fits one agent's ARX equation to every sample so far, and chooses its form.</summary>
/// <remarks>
/// Moments cost the square of their depth. So they are kept at lags 0 and 1, and the Laguerre banks start only when the data
/// shows a need, from that rollout on. Each form is fitted on the shallowest moments that hold it, which have the most samples.
/// </remarks>
internal sealed class AgentFit
{
    /// <summary>The most stages that are ever fitted or tested.</summary>
    public const int MostStages = 14;

    // The lags at which the residuals are watched while there are no banks.
    private const int WatchedLags = 12;

    // Residuals this many standard errors from white start the banks. So does a log whose inputs have no effect this clear.
    private const double ClearPattern = 5;

    // The deepest stages are held back to test the chosen order against.
    private const int SpareStages = 2;

    // A record must be this many times as long as an equation's memory, or its start would count for too much.
    private const int ReachesInRecord = 4;

    // On live data, the form is chosen again once the banks' samples have grown this many times.
    private const double SearchGrowth = 1.25;

    private readonly ShallowMoments shallow;
    private readonly ResidualMonitor monitor;
    private readonly MemoryBudget budget;
    private readonly double significance;
    private LaguerreBank[] banks;
    private double searchedAt;

    /// <param name="layout">The regressors.</param>
    /// <param name="budget">The banks.</param>
    /// <param name="slab">Room for the sums that every agent keeps.</param>
    public AgentFit(Regressors layout, MemoryBudget budget, Slab slab)
    {
        Layout = layout;
        this.budget = budget;
        shallow = new(layout, slab);
        banks = budget.IsEager ? NewBanks() : [];
        monitor = new(layout, WatchedLags, slab);
        Estimate = new(layout, new(0), slab);

        // Chance should give lags to no agent of the network, however many there are.
        significance = 0.5 + Math.Sqrt(2 * Math.Log(100.0 * layout.Drivers.Network.AgentCount));
    }

    public Regressors Layout { get; }

    /// <summary>The best fit. It is replaced when the order changes, and otherwise overwritten.</summary>
    public ArxEstimate Estimate { get; private set; }

    /// <summary>The best form in each bank, with each kind of noise; empty until the banks have enough samples.</summary>
    public ScoredForm[] Rivals { get; private set; } = [];

    /// <summary>The best form without a drift.</summary>
    public ArxForm FormOfLevels =>
        Estimate.Form.Drifts ? Rivals.Where(rival => !rival.Form.Drifts).MinBy(rival => rival.Deviance).Form : Estimate.Form;

    /// <summary>The highest order that may be chosen.</summary>
    public int HighestOrder => Math.Max(2, budget.Depth - SpareStages);

    /// <summary>The moments of the chosen bank, once they have enough samples to test the fit on; otherwise null.</summary>
    public LaggedMoments? Deep =>
        DeepCount >= Layout.SamplesNeeded(Estimate.Order + 1) ? banks[Estimate.Form.Bank].Moments : null;

    /// <summary>What the residuals showed while the order was 0.</summary>
    public ResidualScores MonitoredScores => monitor.Scores;

    /// <summary>The deepest moments whose stages are plain lags.</summary>
    public LaggedMoments PlainLags => banks is [var plain, ..] ? plain.Moments : shallow.Recent;

    private double DeepCount => banks is [var first, ..] ? first.Moments.Count : 0;

    /// <summary>The mean of a present reading or input, by its position among the regressors.</summary>
    public double Mean(int regressor) => shallow.Present.Gram[0, regressor] / shallow.Present.Count;

    public double Variance(int regressor) => ArxRegression.VarianceOf(shallow.Present.Gram, regressor);

    /// <summary>A slab for the fits of these agents.</summary>
    public static Slab SlabFor(Regressors[] layouts) =>
        new(
            layouts.Sum(layout =>
                LaggedMoments.Entries(layout, 0)
                + LaggedMoments.Entries(layout, 1)
                + ((long)layout.Outputs * (1 + layout.Drivers.Inputs) * (WatchedLags + 1))
                + ArxEstimate.Entries(layout, 0)),
            9L * layouts.Length
        );

    public LaggedMoments MomentsFor(ArxForm form) =>
        form switch
        {
            { Order: 0 } => shallow.Present,
            { Depth: 1, Bank: 0 } => shallow.Recent,
            _ => banks[form.Bank].Moments,
        };

    /// <summary>The chosen form with more stages, as far as the samples allow, and a weaker prior.</summary>
    public ArxForm Richer(int stages)
    {
        var form = Estimate.Form;
        int order = Math.Max(Feasible(form with { Order = form.Order + stages }).Order, form.Order);
        return order > form.Order ? form with { Order = order, Prior = form.Prior / 10 } : form;
    }

    /// <summary>A form with all the stages that may be chosen, as far as the samples allow.</summary>
    public ArxForm Deepest(ArxForm form) => Feasible(form with { Order = HighestOrder });

    /// <summary>Adds samples and fits again; false if they are still too few or dependent.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryUpdate(ShiftedSamples samples, long number, NoiseCorrelationFit? correlation, Workspace workspace)
    {
        using var scope = workspace.Scope();
        var rows = shallow.Add(samples, number, workspace);
        AddToBanks(samples, number, workspace);
        if (!TryFit(workspace))
        {
            return false;
        }

        if (Estimate.Order == 0 && Deep is null)
        {
            monitor.Add(samples, rows, Estimate, correlation, workspace);
        }

        if (banks.Length > 0 || !NeedsBanks())
        {
            return true;
        }

        banks = NewBanks();
        AddToBanks(samples, number, workspace);
        return TryFit(workspace);
    }

    /// <summary>
    /// The regressors and residuals of the latest rollout, batch after batch from 0, in the caller's workspace scope. Both are
    /// zero for a sample without enough past.
    /// </summary>
    public (Matrix Regressors, Matrix Residuals) Apply(ShiftedSamples samples, int first, int length, Workspace workspace)
    {
        var form = Estimate.Form;
        if (form.Order == 0)
        {
            var present = workspace.Take(Layout.Count(0) + Layout.Outputs, length);
            samples.GatherRegression(Layout, 0, first, present);
            return (present, Estimate.Residuals(present, workspace));
        }

        var rows = banks[form.Bank].Replay(samples, first, length, workspace);
        var fittedRows = form.Drifts ? Laguerre.HighPassed(Layout, form.Pole, rows, workspace) : rows;
        return (rows, Estimate.Residuals(fittedRows, workspace));
    }

    /// <summary>Under a long dead time, inputs that change at random leave no pattern, and only seem to have no effect.</summary>
    private bool NeedsBanks() =>
        Estimate.Order > 0
        || monitor.Scores.Largest >= ClearPattern
        || (budget.IsLog && Estimate.InputEvidence is [_, ..] evidence && Vectors.Sum(evidence) < ClearPattern * ClearPattern);

    private LaguerreBank[] NewBanks() =>
        [
            .. Enumerable
                .Range(0, budget.Banks)
                .Select(bank => new LaguerreBank(Layout, budget.Depth, LaguerreBasis.All[bank], shallow.Present, budget.IsLog)),
        ];

    private void AddToBanks(ShiftedSamples samples, long number, Workspace workspace)
    {
        foreach (var bank in banks)
        {
            bank.Add(samples, number, workspace);
        }
    }

    /// <summary>The form with as many of its stages as the moments and their samples allow.</summary>
    private ArxForm Feasible(ArxForm form)
    {
        int depth = banks.Length > 0 ? budget.Depth : 1;
        while (form.Order > 0 && (form.Depth > depth || MomentsFor(form).Count < Needed(form)))
        {
            form = form with { Order = form.Order - 1 };
        }

        return form;

        // The test for one lag wants ample samples. Beyond it the prior fills in, and two for each coefficient will do.
        int Needed(ArxForm wanted) =>
            Math.Max(Math.Max(2 * Layout.SamplesNeeded(1), Layout.SamplesNeeded(wanted.Order)), ReachesInRecord * wanted.Reach);
    }

    private bool TryFit(Workspace workspace)
    {
        bool isCurrent = !budget.IsLog && Rivals.Length > 0 && DeepCount < SearchGrowth * searchedAt;
        return TryFit(isCurrent ? Estimate.Form : ChooseForm(workspace), workspace) || TryFit(new(0), workspace);
    }

    private bool TryFit(ArxForm form, Workspace workspace)
    {
        using var scope = workspace.Scope();
        var regression = new ArxRegression(Layout, MomentsFor(form).Gram, form, workspace);
        if (regression.IsSolved)
        {
            bool isSameSize = Estimate.Order == form.Order && Estimate.Form.RealizedOrder == form.RealizedOrder;
            Estimate = isSameSize ? Estimate : new(Layout, form);
            regression.Write(Estimate);
        }

        return regression.IsSolved;
    }

    private ArxForm ChooseForm(Workspace workspace)
    {
        var simple = NeedsLag(workspace) ? FormSearch.Best(Layout, shallow.Recent.Gram, new(1), workspace).Form : new(0);
        if (banks.Length == 0 || Feasible(new(2)).Order < 2)
        {
            return simple;
        }

        searchedAt = DeepCount;
        Rivals = FindRivals(workspace);
        var best = Rivals.MinBy(rival => rival.Deviance);

        // Banks that started late have fewer samples to fit on, and must be clearly better to make up for it.
        double margin = significance * significance * (simple.Order == 0 ? 1 : 1 - (DeepCount / shallow.Recent.Count));
        using var scope = workspace.Scope();
        var baseline = new ArxRegression(Layout, banks[0].Moments.Gram, simple, workspace);
        return baseline.IsSolved && best.Deviance < baseline.Deviance(simple.Order) - margin ? best.Form : simple;
    }

    private ScoredForm[] FindRivals(Workspace workspace)
    {
        int kinds = budget.MayDrift ? 2 : 1;
        var rivals = new ScoredForm[kinds * banks.Length];
        for (int k = 0; k < rivals.Length; k++)
        {
            var deepest = Deepest(new(0, Bank: k / kinds, Drifts: k % kinds == 1));
            var (form, deviance) = FormSearch.Best(Layout, banks[deepest.Bank].Moments.Gram, deepest, workspace);

            // A fit to levels under drift can have a steady gain of the wrong sign, so levels must be clearly better.
            rivals[k] = new(form, deviance + form.Basis.Price - (form.Drifts ? significance * significance : 0));
        }

        return rivals;
    }

    /// <summary>
    /// The likelihood-ratio test of one lag against none. It takes one factorization, so every agent can afford it.
    /// </summary>
    private bool NeedsLag(Workspace workspace)
    {
        if (Feasible(new(1)).Order == 0)
        {
            return false;
        }

        using var scope = workspace.Scope();
        var regression = new ArxRegression(Layout, shallow.Recent.Gram, new(1), workspace);
        if (!regression.IsSolved)
        {
            return false;
        }

        double freedom = Layout.Outputs * (regression.Parameters(1) - regression.Parameters(0));
        return ChiSquare.Score(regression.Misfit(0) - regression.Misfit(1), Math.Max(freedom, 1)) > significance;
    }
}
