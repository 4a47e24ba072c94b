using MalspiGen.Models;
using MalspiGen.Numerics;
using MalspiGen.Scheduling;

namespace MalspiGen;

/// <summary>A linear network with quadratic costs. It is simulated and analysed; no learner can reach its matrices.</summary>
public sealed class Plant
{
    /// <summary>Builds a plant by calling <paramref name="define"/> once for each agent.</summary>
    /// <exception cref="InvalidInputException">
    /// A matrix has the wrong size or an entry that is not finite, or an S or R is not symmetric and positive semi-definite.
    /// </exception>
    public Plant(Network network, Action<AgentModel> define)
    {
        ArgumentNullException.ThrowIfNull(network);
        ArgumentNullException.ThrowIfNull(define);
        Network = network;
        Model = new LinearModel(network);
        var gains = new double[network.AgentCount][][];
        for (int agent = 0; agent < network.AgentCount; agent++)
        {
            var model = new AgentModel(network, agent);
            define(model);
            Store(model);
            gains[agent] = model.K;
        }

        InitialGain = new Gain(network, gains);
    }

    /// <summary>The network that the plant gives numbers to.</summary>
    public Network Network { get; }

    /// <summary>The gain that learning starts from, unless the settings give another.</summary>
    public Gain InitialGain { get; }

    internal LinearModel Model { get; }

    /// <summary>Each agent's σ_w.</summary>
    internal double[] Noise =>
        [.. Enumerable.Range(0, Network.AgentCount).Select(agent => Math.Sqrt(Model.Variances[Network.StateOffset(agent)]))];

    /// <summary>Throws unless the gain stabilizes the plant, naming the agents that it fails when they can be told apart.</summary>
    internal void RequireStable(Gain gain, string name)
    {
        using var pool = new WorkerPool(1);
        if (double.IsFinite(new NetworkCost(Network, pool).Of(Model, gain)))
        {
            return;
        }

        int culprit = Enumerable.Range(0, Network.AgentCount).FirstOrDefault(FailsAlone, -1);
        string where =
            culprit >= 0 ? $"agent {culprit}'s own loop A + B K is unstable" : "the agents' loops are unstable together";
        throw new InvalidInputException($"The {name} does not stabilize the plant: {where}. Give a stabilizing K.");

        bool FailsAlone(int agent)
        {
            using var scope = pool.Workspace.Scope();
            return !new LocalLoop(Model, new(Network, [agent]), gain, pool.Workspace).TryCovariance(out _);
        }
    }

    private void Store(AgentModel model)
    {
        int agent = model.Index;
        var (drivers, paid) = (Network.StateSet(agent), Network.CostSet(agent));
        if (!double.IsFinite(model.Noise) || model.Noise < 0)
        {
            throw new InvalidInputException(
                FormattableString.Invariant(
                    $"Agent {agent}: noise is {model.Noise}, but a standard deviation must be finite and at least 0."
                )
            );
        }

        var dynamics = Model.Dynamics[agent];
        int states = Network.StatesOf(drivers),
            inputs = Network.InputsOf(drivers);
        MatrixInput.Read(model.A, dynamics.Rows, states, $"Agent {agent}: A").CopyTo(dynamics.LeftColumns(states));
        MatrixInput
            .Read(model.B, dynamics.Rows, inputs, $"Agent {agent}: B")
            .CopyTo(dynamics.Block(0, states, dynamics.Rows, inputs));
        Model.StateCosts[agent] = MatrixInput.ReadSemiDefinite(model.S, Network.StatesOf(paid), $"Agent {agent}: S");
        Model.InputCosts[agent] = MatrixInput.ReadSemiDefinite(model.R, Network.InputsOf(paid), $"Agent {agent}: R");
        Model.Variances.AsSpan(Network.StateOffset(agent), dynamics.Rows).Fill(model.Noise * model.Noise);
    }
}
