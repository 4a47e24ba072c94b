using System.Runtime.CompilerServices;
using MalspiGen.Numerics;

namespace MalspiGen.Identification;

/// <summary>
/// Fits one agent's ARX equation to every sample so far, and chooses its order by Akaike's final prediction error.
/// </summary>
/// <remarks>
/// Moments cost the square of their depth. So they are kept at depths 0 and 1, and the deep ones start only when the residuals
/// show a need, from that rollout on. Each order is fitted on the shallowest moments that hold it, which have the most samples.
/// </remarks>
internal sealed class AgentFit
{
    /// <summary>The most lags that are ever fitted or tested.</summary>
    public const int DeepestLag = 12;

    // Residuals this many standard errors from white start the deep moments.
    private const double ClearPattern = 5;

    // The deepest lags are held back to test the chosen order against.
    private const int SpareLags = 2;

    private readonly ShallowMoments shallow;
    private readonly ResidualMonitor monitor;
    private readonly int depth;
    private readonly double significance;
    private LaggedMoments? deep;

    /// <param name="layout">The regressors.</param>
    /// <param name="depth">The depth of the deep moments.</param>
    /// <param name="startsDeep">Whether to keep them from the first sample on.</param>
    /// <param name="slab">Room for the sums that every agent keeps.</param>
    public AgentFit(Regressors layout, int depth, bool startsDeep, Slab slab)
    {
        Layout = layout;
        this.depth = depth;
        shallow = new(layout, slab);
        deep = startsDeep ? new(layout, depth, new()) : null;
        monitor = new(layout, DeepestLag, slab);
        Estimate = new(layout, 0, slab);

        // Chance should give lags to no agent of the network, however many there are.
        significance = 0.5 + Math.Sqrt(2 * Math.Log(100.0 * layout.Drivers.Network.AgentCount));
    }

    public Regressors Layout { get; }

    /// <summary>The best fit. It is replaced when the order changes, and otherwise overwritten.</summary>
    public ArxEstimate Estimate { get; private set; }

    /// <summary>The highest order that may be chosen.</summary>
    public int HighestOrder => Math.Max(2, depth - SpareLags);

    /// <summary>The deep moments, once they have enough samples to test the chosen order on; otherwise null.</summary>
    public LaggedMoments? Deep => deep?.Count >= Layout.SamplesNeeded(Estimate.Order + 1) ? deep : null;

    /// <summary>What the residuals showed while the order was 0.</summary>
    public ResidualScores MonitoredScores => monitor.Scores;

    /// <summary>The mean of a present reading or input, by its position among the regressors.</summary>
    public double Mean(int regressor) => shallow.Present.Gram[0, regressor] / shallow.Present.Count;

    public double Variance(int regressor) => ArxRegression.VarianceOf(shallow.Present.Gram, regressor);

    /// <summary>A slab for the fits of these agents.</summary>
    public static Slab SlabFor(Regressors[] layouts) =>
        new(
            layouts.Sum(layout =>
                LaggedMoments.Entries(layout, 0)
                + LaggedMoments.Entries(layout, 1)
                + ((long)layout.Outputs * (1 + layout.Drivers.Inputs) * (DeepestLag + 1))
                + ArxEstimate.Entries(layout, 0)),
            9L * layouts.Length
        );

    public LaggedMoments MomentsFor(int order) =>
        order switch
        {
            0 => shallow.Present,
            1 => shallow.Recent,
            _ => deep!,
        };

    /// <summary>The highest order, up to the one asked for, that the moments and their samples allow.</summary>
    public int Feasible(int order)
    {
        order = Math.Min(order, deep?.Depth ?? 1);
        while (order > 0 && MomentsFor(order).Count < 2 * Layout.SamplesNeeded(order))
        {
            order--;
        }

        return order;
    }

    /// <summary>Adds samples and fits again; false if they are still too few or dependent.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryUpdate(ShiftedSamples samples, long number, NoiseCorrelationFit? correlation, Workspace workspace)
    {
        using var scope = workspace.Scope();
        var rows = shallow.Add(samples, number, workspace);
        deep?.Add(samples, number, workspace);
        if (!TryFit(workspace))
        {
            return false;
        }

        if (Estimate.Order == 0 && Deep is null)
        {
            monitor.Add(samples, rows, Estimate, correlation, workspace);
        }

        if (deep is not null || (Estimate.Order == 0 && monitor.Scores.Largest < ClearPattern))
        {
            return true;
        }

        deep = new(Layout, depth, new());
        deep.Add(samples, number, workspace);
        return TryFit(workspace);
    }

    private bool TryFit(Workspace workspace)
    {
        using var scope = workspace.Scope();
        for (int order = ChooseOrder(workspace); order >= 0; order--)
        {
            var regression = new ArxRegression(Layout, MomentsFor(order).Gram, order, workspace);
            if (regression.IsSolved)
            {
                Estimate = Estimate.Order == order ? Estimate : new(Layout, order);
                regression.Write(Estimate);
                return true;
            }
        }

        return false;
    }

    private int ChooseOrder(Workspace workspace)
    {
        int order = Feasible(1) == 1 ? Compare(shallow.Recent, 0, 1, workspace) : 0;
        int highest = Feasible(HighestOrder);
        return highest > 1 ? Compare(deep!, order, highest, workspace) : order;
    }

    /// <summary>The best of the orders from the lowest to the highest, all judged on the same samples.</summary>
    private int Compare(LaggedMoments moments, int lowest, int highest, Workspace workspace)
    {
        using var scope = workspace.Scope();
        var regression = new ArxRegression(Layout, moments.Gram, highest, workspace);
        int best = lowest;
        double least = double.PositiveInfinity;
        for (int order = lowest; order <= highest && regression.IsSolved; order++)
        {
            double parameters = regression.Parameters(order);
            double error = regression.LogVariance(order) + (Layout.Outputs * parameters / (MomentsFor(order).Count - parameters));
            if (error < least && (best > 0 || order == 0 || IsSignificant(regression, order)))
            {
                best = order;
                least = error;
            }
        }

        return best;
    }

    /// <summary>
    /// The likelihood-ratio test of an order against none. The criterion alone would give lags to one agent in ten.
    /// </summary>
    private bool IsSignificant(ArxRegression regression, int order)
    {
        double freedom = Layout.Outputs * (regression.Parameters(order) - regression.Parameters(0));
        double statistic =
            freedom
            + ((regression.Samples - regression.Parameters(order)) * (regression.LogVariance(0) - regression.LogVariance(order)));
        return ChiSquare.Score(statistic, freedom) > significance;
    }
}
