using MalspiGen.CompilerServices;
using MalspiGen.Models;
using MalspiGen.Networks;
using MalspiGen.Numerics;
using MalspiGen.Sampling;
using MalspiGen.Scheduling;

namespace MalspiGen.ModelBased.Identification;

/// <summary>
/// A model fitted to every sample so far: an ARX equation and a cost for each agent. Its memory does not grow with them.
/// </summary>
/// <remarks>The identified recipe learns from it, and the safeguard checks gains against it.</remarks>
internal sealed class FittedModel
{
    // A bank's moments are three matrices. A log feeds the banks from the start if all take less than the first budget. Their
    // depth, and then their number, is cut to fit the second, and to keep each regression's time in bounds.
    private const double EagerBytes = 36 << 20;
    private const double DeepBytes = 1 << 30;
    private const double MostRegressors = 320;

    // The test of the noise sees a rollout only when the samples have grown this many times, which spreads it over the run.
    private const double TestGrowth = 1.5;

    private readonly AgentFit[] dynamics;
    private readonly NoiseGrowthTest[] noiseTests;
    private readonly InputTest[]? inputTests;
    private readonly CostFit[]? costFits;
    private readonly NoiseCorrelationFit? correlation;
    private readonly CostWeights costs;
    private readonly Preprocessor? preprocessor;
    private readonly bool[] isFitted;
    private readonly double[] evidence;
    private readonly Action<int, Workspace> updateAgent;
    private ShiftedSamples samples;
    private bool testsNoise;
    private long testedAt;
    private NetworkCost? sharedCost;

    /// <param name="network">The network.</param>
    /// <param name="pool">The threads.</param>
    /// <param name="preprocessor">Holds the operating point that rollouts are measured from, if there is one.</param>
    /// <param name="knownCosts">The costs that the user's signals define, which then need no fit.</param>
    /// <param name="isLog">Whether the samples cannot be had again, so that lags are best fitted from the first one.</param>
    /// <param name="kernels">The generated kernels to use, if any.</param>
    public FittedModel(
        Network network,
        WorkerPool pool,
        Preprocessor? preprocessor = null,
        CostWeights? knownCosts = null,
        bool isLog = false,
        KernelTables? kernels = null
    )
    {
        Network = network = network.Declared;
        IsLog = isLog;
        Pool = pool;
        Kernels = kernels ?? KernelTables.None;
        this.preprocessor = preprocessor;
        Regressors[] layouts = [.. Enumerable.Range(0, network.AgentCount).Select(agent => new Regressors(network, agent))];
        double bytesForBasis = layouts.Sum(layout => BankBytes(layout.Count(DepthOf(layout))));
        bool isEager = isLog && LaguerreBasis.All.Count * bytesForBasis <= EagerBytes;
        var slab = AgentFit.SlabFor(layouts);
        dynamics = [.. layouts.Select(layout => new AgentFit(layout, BudgetOf(layout, isEager, isLog), slab))];
        noiseTests = [.. layouts.Select(layout => new NoiseGrowthTest(layout))];
        inputTests = isLog ? [.. dynamics.Select(fit => new InputTest(fit))] : null;
        costs = knownCosts ?? new(network);
        costFits = knownCosts is null ? [.. layouts.Select(layout => new CostFit(network, layout.Agent))] : null;
        correlation = network is { AgentCount: > 1, StateCount: <= NoiseCorrelationFit.MostStates } ? new(network) : null;
        isFitted = new bool[network.AgentCount];
        evidence = new double[network.AgentCount];
        Best = Assemble([.. dynamics.Select(fit => fit.Estimate)]);
        updateAgent = (agent, workspace) =>
        {
            bool hasCost = costFits?[agent].TryUpdate(samples, preprocessor?.SumWeights, costs.Forms[agent], workspace) ?? true;
            isFitted[agent] = dynamics[agent].TryUpdate(samples, Samples, correlation, workspace) && hasCost;
            inputTests?[agent].Update(samples, workspace);
            if (testsNoise && isFitted[agent])
            {
                noiseTests[agent].Add(samples, dynamics[agent], workspace);
            }
        };
    }

    /// <summary>The declared network.</summary>
    public Network Network { get; }

    /// <summary>Whether the samples are recorded ones, so that no gain is ever tried.</summary>
    public bool IsLog { get; }

    public WorkerPool Pool { get; }

    public KernelTables Kernels { get; }

    /// <summary>The best fit. It is replaced when an order changes, and otherwise overwritten.</summary>
    public ArxModel Best { get; private set; }

    /// <summary>Whether the user has said when a log's inputs act, so that the data is not to overrule it.</summary>
    public bool TrustsTiming { get; init; }

    /// <summary>What designs and checks on every model of this data ask for.</summary>
    public DesignTerms Terms { get; private set; } = new();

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

    /// <summary>Adds the samples, and fits again.</summary>
    public void Add(Rollout rollout)
    {
        rollout = Runaways.Trim(rollout);
        samples = Shift(rollout);
        testsNoise = Samples + rollout.Count >= TestGrowth * testedAt;
        testedAt = testsNoise ? Samples + rollout.Count : testedAt;
        correlation?.StartRollout();
        Pool.For(dynamics.Length, updateAgent);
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
            correlation?.Add(samples, dynamics, Pool.Workspace);
        }
    }

    /// <summary>Changes the terms, and with them <see cref="Best"/>.</summary>
    public void Require(DesignTerms terms)
    {
        Terms = terms;
        Best = Assemble(Best.Estimates);
        Best.Realize();
    }

    /// <summary>How plainly an agent's inputs move the network, as a sum of squared t statistics.</summary>
    public double EvidenceOf(int agent) => evidence[agent];

    /// <summary>Null on live data, whose inputs the run itself explores.</summary>
    public InputOrigin? OriginOfInputs(int agent) => inputTests?[agent].Origin;

    public NoiseGrowth NoiseGrowthOf(int agent) => noiseTests[agent].Strongest(dynamics[agent].Estimate);

    public double StateVariance(int agent, int state) => dynamics[agent].Variance(dynamics[agent].Layout.OwnState(state));

    public double StateMean(int agent, int state) => dynamics[agent].Mean(dynamics[agent].Layout.OwnState(state));

    public double InputVariance(int agent, int input) => dynamics[agent].Variance(OwnInput(agent, input));

    public double InputMean(int agent, int input) => dynamics[agent].Mean(OwnInput(agent, input));

    /// <summary>
    /// A model of other equations under the same costs; for controllers with other memory if a network is given.
    /// </summary>
    public ArxModel Assemble(ArxEstimate[] estimates, Network? network = null) =>
        new(network ?? Network, estimates, costs, preprocessor?.SumWeights, Terms, correlation?.Result, CostOn);

    /// <summary>Models on one network share the means to evaluate it, which take longer to set up than to use.</summary>
    private NetworkCost CostOn(Network realized) =>
        realized == Network.Augmented ? sharedCost ??= new(realized, Pool, Kernels) : new(realized, Pool, Kernels);

    private static double BankBytes(double regressors) => 3 * sizeof(double) * regressors * regressors;

    private int DepthOf(Regressors layout)
    {
        double regressors = Math.Min(MostRegressors, Math.Sqrt(DeepBytes / Network.AgentCount / BankBytes(1)));
        return Math.Clamp((int)(regressors / layout.Drivers.Size) - 1, 2, AgentFit.MostStages);
    }

    private MemoryBudget BudgetOf(Regressors layout, bool isEager, bool isLog)
    {
        int depth = DepthOf(layout);
        double affordable = DeepBytes / Network.AgentCount / BankBytes(layout.Count(depth));

        // Each live episode starts at rest, and would spend much of its length in a dead time.
        int bases = isLog ? LaguerreBasis.All.Count : LaguerreBasis.Undelayed;
        return new(depth, (int)Math.Clamp(affordable, 1, bases), isEager, isLog, MayDrift: Network.HasIntegrators);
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
        if (preprocessor?.Point is not { } point)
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
