using MalspiGen.Models;
using MalspiGen.Numerics;
using MalspiGen.Sampling;
using MalspiGen.Scheduling;

namespace MalspiGen.Identification;

/// <summary>A model fitted to every sample so far. The identified recipe learns from it, and the safeguard checks steps against it.</summary>
internal sealed class FittedModel
{
    // Five standard errors.
    private const double PlainEvidence = 25;

    private readonly DynamicsFit[] dynamics;
    private readonly CostFit[] costs;
    private readonly bool[] isFitted;
    private readonly double[] evidence;
    private readonly WorkerPool pool;
    private readonly Action<int, Workspace> updateAgent;
    private Rollout rollout = null!;

    public FittedModel(Network network, WorkerPool pool)
    {
        (Model, this.pool) = (new LinearModel(network), pool);
        dynamics = [.. Enumerable.Range(0, network.AgentCount).Select(agent => new DynamicsFit(network, agent))];
        costs = [.. Enumerable.Range(0, network.AgentCount).Select(agent => new CostFit(network, agent))];
        (isFitted, evidence) = (new bool[network.AgentCount], new double[network.AgentCount]);
        updateAgent = (agent, workspace) =>
        {
            dynamics[agent].Add(rollout, workspace);
            isFitted[agent] = dynamics[agent].TryFit(Model, workspace) & costs[agent].TryUpdate(rollout, Model, workspace);
        };
    }

    public LinearModel Model { get; }

    public long Samples { get; private set; }

    /// <summary>The first agent that has no fit yet, or -1.</summary>
    public int FirstUnfitted { get; private set; }

    public bool IsComplete => FirstUnfitted < 0;

    public int SamplesNeeded => Math.Max(dynamics.Max(fit => fit.SamplesNeeded), costs.Max(fit => fit.SamplesNeeded));

    public DynamicsFit this[int agent] => dynamics[agent];

    public void Add(Rollout samples)
    {
        rollout = samples;
        Samples += samples.Count;
        pool.For(dynamics.Length, updateAgent);
        FirstUnfitted = Array.IndexOf(isFitted, false);
        evidence.AsSpan().Clear();
        for (int agent = 0; agent < dynamics.Length; agent++)
        {
            foreach (int driver in Model.Network.Drivers(agent))
            {
                evidence[driver] += dynamics[agent].EvidenceOf(driver);
            }
        }
    }

    /// <summary>Whether the effect of an agent's inputs stands out from the noise.</summary>
    public bool SeesEffectOf(int agent) => evidence[agent] > PlainEvidence;

    /// <summary>Overwrites <paramref name="target"/> with another model that the data allows. One number always gives one model.</summary>
    public void Draw(int number, double inflation, LinearModel target)
    {
        Model.StateCosts.CopyTo(target.StateCosts, 0);
        Model.InputCosts.CopyTo(target.InputCosts, 0);
        pool.For(dynamics.Length, (agent, workspace) =>
            dynamics[agent].TryFit(target, workspace, new GaussianSource(GaussianSource.Derive(0, number, agent)), inflation)
        );
    }
}
