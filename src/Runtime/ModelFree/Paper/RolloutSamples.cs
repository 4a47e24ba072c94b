using MalspiGen.Extending;
using MalspiGen.Numerics;
using MalspiGen.Sampling;

namespace MalspiGen.ModelFree.Paper;

/// <summary>A rollout as an outside learner sees it.</summary>
internal sealed class RolloutSamples(Rollout rollout) : Samples
{
    public Rollout Rollout => rollout;

    public override int Count => rollout.Count;

    private Network Network => rollout.Network;

    public override double[][] States(int agent) => StatesIn(rollout.States, agent);

    public override double[][] Inputs(int agent) =>
        rollout.Inputs.RowRange(Network.InputOffset(agent), Network.Inputs(agent)).ToArrays();

    public override double[][] NextStates(int agent) => StatesIn(rollout.NextStates, agent);

    public override double[][] Observed(int agent)
    {
        List<double[]> rows = [];
        foreach (var tap in Network.Taps(agent))
        {
            rows.AddRange(rollout.States.RowRange(Network.StateOffset(tap.Agent) + tap.Start, tap.Length).ToArrays());
        }

        return [.. rows];
    }

    public override double[] Costs(int agent)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(agent, Network.AgentCount);
        return rollout.Costs.Row(agent).ToArray();
    }

    public override Samples Keep(Samples? earlier = null) =>
        new RolloutSamples(Rollout.Join(Network, earlier is RolloutSamples kept ? [kept.Rollout, rollout] : [rollout]));

    private double[][] StatesIn(Matrix states, int agent) =>
        states.RowRange(Network.StateOffset(agent), Network.States(agent)).ToArrays();
}
