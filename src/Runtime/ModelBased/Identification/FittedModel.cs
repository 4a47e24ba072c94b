using MalspiGen.CompilerServices;
using MalspiGen.Models;
using MalspiGen.Networks;
using MalspiGen.Numerics;
using MalspiGen.Sampling;
using MalspiGen.Scheduling;

namespace MalspiGen.Identification;

/// <summary>
/// A model fitted to every sample so far: an ARX equation and a cost for each agent. Its memory does not grow with them.
/// </summary>
/// <remarks>The identified recipe learns from it, and the safeguard checks gains against it.</remarks>
internal sealed class FittedModel
{
    // Deep moments are three matrices an agent. A log keeps them from the start if they take less than the first budget, and
    // their depth is cut to fit the second, and to keep each regression's time in bounds.
    private const double EagerBytes = 128 << 20;
    private const double DeepBytes = 1 << 30;
    private const double MostRegressors = 320;

    private readonly AgentFit[] dynamics;
    private readonly CostFit[]? costFits;
    private readonly NoiseCorrelationFit? correlation;
    private readonly CostWeights costs;
    private readonly Conditioner? conditioner;
    private readonly bool[] isFitted;
    private readonly double[] evidence;
    private readonly Action<int, Workspace> updateAgent;
    private ShiftedSamples samples;
    private NetworkCost? sharedCost;

    /// <param name="network">The network.</param>
    /// <param name="pool">The threads.</param>
    /// <param name="conditioner">Holds the operating point that rollouts are measured from, if there is one.</param>
    /// <param name="knownCosts">The costs that the user's signals define, which then need no fit.</param>
    /// <param name="isLog">Whether the samples cannot be had again, so that lags are best fitted from the first one.</param>
    /// <param name="kernels">The generated kernels to use, if any.</param>
    public FittedModel(
        Network network,
        WorkerPool pool,
        Conditioner? conditioner = null,
        CostWeights? knownCosts = null,
        bool isLog = false,
        KernelTables? kernels = null
    )
    {
        Network = network = network.Declared;
        Pool = pool;
        Kernels = kernels ?? KernelTables.None;
        this.conditioner = conditioner;
        Regressors[] layouts = [.. Enumerable.Range(0, network.AgentCount).Select(agent => new Regressors(network, agent))];
        bool startsDeep = isLog && layouts.Sum(layout => DeepBytesOf(layout.Count(DepthOf(layout)))) <= EagerBytes;
        var slab = AgentFit.SlabFor(layouts);
        dynamics = [.. layouts.Select(layout => new AgentFit(layout, DepthOf(layout), startsDeep, slab))];
        costs = knownCosts ?? new(network);
        costFits = knownCosts is null ? [.. layouts.Select(layout => new CostFit(network, layout.Agent))] : null;
        correlation = network is { AgentCount: > 1, StateCount: <= NoiseCorrelationFit.MostStates } ? new(network) : null;
        isFitted = new bool[network.AgentCount];
        evidence = new double[network.AgentCount];
        Best = Assemble([.. dynamics.Select(fit => fit.Estimate)]);
        updateAgent = (agent, workspace) =>
        {
            bool hasCost = costFits?[agent].TryUpdate(samples, conditioner?.SumWeights, costs.Forms[agent], workspace) ?? true;
            isFitted[agent] = dynamics[agent].TryUpdate(samples, Samples, correlation, workspace) && hasCost;
        };
    }

    /// <summary>The declared network.</summary>
    public Network Network { get; }

    public WorkerPool Pool { get; }

    public KernelTables Kernels { get; }

    /// <summary>The best fit. It is replaced when an order changes, and otherwise overwritten.</summary>
    public ArxModel Best { get; private set; }

    /// <summary>The readings and commands that the equations measure from: the operating point at the first sample.</summary>
    public (double[] States, double[] Inputs)? Origin { get; private set; }

    public long Samples { get; private set; }

    /// <summary>The first agent that has no fit yet, or -1.</summary>
    public int FirstUnfitted { get; private set; }

    public bool IsComplete => FirstUnfitted < 0;

    public int SamplesNeeded =>
        Math.Max(dynamics.Max(fit => fit.Layout.SamplesNeeded(0)), costFits?.Max(fit => fit.SamplesNeeded) ?? 0);

    /// <summary>Empty when the costs are known.</summary>
    public IReadOnlyList<CostFit> CostFits => costFits ?? [];

    public AgentFit this[int agent] => dynamics[agent];

    /// <summary>Adds the samples, unless it has had them.</summary>
    public void Add(Rollout rollout)
    {
        if (rollout.IsFitted)
        {
            return;
        }

        samples = Shift(rollout);
        correlation?.StartRollout();
        Pool.For(dynamics.Length, updateAgent);
        rollout.IsFitted = true;
        Samples += rollout.Count;
        FirstUnfitted = Array.IndexOf(isFitted, false);
        Array.Clear(evidence);
        bool isCurrent = true;
        foreach (var fit in dynamics)
        {
            isCurrent &= Best.Estimates[fit.Layout.Agent] == fit.Estimate;
            AddEvidence(fit.Estimate);
        }

        Best = isCurrent ? Best : Assemble([.. dynamics.Select(fit => fit.Estimate)]);
        Best.Realize();
        if (IsComplete)
        {
            correlation?.Add(samples, Best.Estimates, Pool.Workspace);
        }
    }

    /// <summary>How plainly an agent's inputs move the network, as a sum of squared t statistics.</summary>
    public double EvidenceOf(int agent) => evidence[agent];

    public double StateVariance(int agent, int state) => dynamics[agent].Variance(dynamics[agent].Layout.OwnState(state));

    public double StateMean(int agent, int state) => dynamics[agent].Mean(dynamics[agent].Layout.OwnState(state));

    public double InputVariance(int agent, int input) => dynamics[agent].Variance(OwnInput(agent, input));

    public double InputMean(int agent, int input) => dynamics[agent].Mean(OwnInput(agent, input));

    /// <summary>
    /// A model of other equations under the same costs; for controllers with other memory if a network is given.
    /// </summary>
    public ArxModel Assemble(ArxEstimate[] estimates, Network? network = null) =>
        new(network ?? Network, estimates, costs, conditioner?.SumWeights, correlation?.Result, CostOn);

    /// <summary>Models on one network share the means to evaluate it, which take longer to set up than to use.</summary>
    private NetworkCost CostOn(Network realized) =>
        realized == Network.Augmented ? sharedCost ??= new(realized, Pool, Kernels) : new(realized, Pool, Kernels);

    private static double DeepBytesOf(double regressors) => 3 * sizeof(double) * regressors * regressors;

    private int DepthOf(Regressors layout)
    {
        double regressors = Math.Min(MostRegressors, Math.Sqrt(DeepBytes / Network.AgentCount / DeepBytesOf(1)));
        return Math.Clamp((int)(regressors / layout.Drivers.Size) - 1, 2, AgentFit.DeepestLag);
    }

    private int OwnInput(int agent, int input) =>
        dynamics[agent].Layout.Input(dynamics[agent].Layout.Drivers.InputOffset(agent) + input);

    private void AddEvidence(ArxEstimate estimate)
    {
        int input = 0;
        foreach (int driver in estimate.Layout.Drivers.Agents)
        {
            for (int k = 0; k < Network.Inputs(driver); k++)
            {
                evidence[driver] += estimate.InputEvidence[input++];
            }
        }
    }

    private ShiftedSamples Shift(Rollout rollout)
    {
        if (conditioner?.Point is not { } point)
        {
            return new(rollout, null, null);
        }

        var origin = Origin ??= ([.. point.Targets], [.. point.Trims]);
        return new(
            rollout,
            Difference(point.Targets, origin.States, samples.StateShifts),
            Difference(point.Trims, origin.Inputs, samples.InputShifts)
        );

        static double[] Difference(double[] now, double[] origin, double[]? result)
        {
            now.CopyTo(result ??= new double[now.Length], 0);
            Vectors.AddScaled(result, -1, origin);
            return result;
        }
    }
}
