using MalspiGen.Control;
using MalspiGen.Models;
using MalspiGen.Networks;
using MalspiGen.Numerics;

namespace MalspiGen.Sampling;

/// <summary>
/// Turns readings into what a learner works on: it subtracts the targets, adds past values and sums, and computes costs.
/// </summary>
internal sealed class Preprocessor
{
    private readonly Network network;
    private readonly StageCosts? stage;
    private readonly double[] z;

    /// <param name="network">The network.</param>
    /// <param name="point">The operating point, which may move between episodes.</param>
    /// <param name="costs">The costs to compute, or null where they come with the data.</param>
    public Preprocessor(Network network, OperatingPoint point, CostWeights? costs)
    {
        this.network = network.Augmented;
        Point = point;
        z = new double[this.network.StateCount + network.InputCount];
        SumWeights = new double[network.Declared.StateCount];
        if (costs is not null)
        {
            stage = new(this.network);
            stage.Load(new LinearModel(this.network, costs));
        }
    }

    public OperatingPoint Point { get; }

    /// <summary>For each measured state, the weight on its summed error. They are zero until the survey has set them.</summary>
    public double[] SumWeights { get; }

    public bool ComputesCosts => stage is not null;

    /// <summary>Writes the augmented state at the start of an episode, with an empty memory.</summary>
    public void Begin(ReadOnlySpan<double> readings, Span<double> state)
    {
        state.Clear();
        Read(readings, state);
    }

    /// <summary>Overwrites the augmented state with the next one.</summary>
    /// <param name="state">The augmented state.</param>
    /// <param name="inputs">What was applied in it, less the trims.</param>
    /// <param name="readings">The readings that followed.</param>
    public void Advance(Span<double> state, ReadOnlySpan<double> inputs, ReadOnlySpan<double> readings)
    {
        for (int agent = 0; agent < network.AgentCount && network.HasMemory; agent++)
        {
            network.Memory(agent).Advance(state[network.StateOffset(agent)..], inputs[network.InputOffset(agent)..]);
        }

        Read(readings, state);
    }

    /// <summary>Overwrites each agent's cost, if this computes them. Summed errors are left out.</summary>
    public void WriteCosts(ReadOnlySpan<double> state, ReadOnlySpan<double> inputs, Span<double> costs)
    {
        if (stage is not null)
        {
            state.CopyTo(z);
            inputs.CopyTo(z.AsSpan(state.Length));
            stage.Evaluate(z, costs);
        }
    }

    /// <summary>What an agent pays for its summed errors.</summary>
    public double SumCost(int agent, ReadOnlySpan<double> state)
    {
        var memory = network.Memory(agent);
        double cost = 0;
        for (int k = 0; k < memory.Sums; k++)
        {
            double sum = state[network.StateOffset(agent) + memory.FirstSum + k];
            cost += SumWeights[network.Declared.StateOffset(agent) + k] * sum * sum;
        }

        return cost;
    }

    /// <summary>Adds the cost of a rollout's summed errors, and makes each next sum the sum plus its error.</summary>
    /// <remarks>
    /// Anti-windup may have held a sum, but a critic must see the linear law. It is free to start from any state.
    /// </remarks>
    public void FinishSums(Rollout rollout)
    {
        for (int agent = 0; agent < network.AgentCount; agent++)
        {
            var memory = network.Memory(agent);
            for (int k = 0; k < memory.Sums; k++)
            {
                int row = network.StateOffset(agent) + memory.FirstSum + k;
                double weight = SumWeights[network.Declared.StateOffset(agent) + k];
                for (int t = 0; t < rollout.Count; t++)
                {
                    double sum = rollout.States[row, t];
                    rollout.NextStates[row, t] = sum + rollout.States[network.StateOffset(agent) + k, t];
                    rollout.Costs[agent, t] += weight * sum * sum;
                }
            }
        }
    }

    private void Read(ReadOnlySpan<double> readings, Span<double> state)
    {
        for (int agent = 0, at = 0; agent < network.AgentCount; agent++)
        {
            foreach (ref double error in state.Slice(network.StateOffset(agent), network.Declared.States(agent)))
            {
                error = readings[at] - Point.Targets[at];
                at++;
            }
        }
    }
}
