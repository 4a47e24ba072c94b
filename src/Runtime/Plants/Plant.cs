using MalspiGen.Numerics;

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
        Agents = new AgentMatrices[network.AgentCount];
        var gains = new double[network.AgentCount][][];
        for (int agent = 0; agent < network.AgentCount; agent++)
        {
            var model = new AgentModel(network, agent);
            define(model);
            Agents[agent] = Check(model);
            gains[agent] = model.K;
        }

        InitialGain = new Gain(network, gains);
    }

    /// <summary>The network that the plant gives numbers to.</summary>
    public Network Network { get; }

    /// <summary>The gain that learning starts from, unless the settings give another.</summary>
    public Gain InitialGain { get; }

    internal AgentMatrices[] Agents { get; }

    private AgentMatrices Check(AgentModel model)
    {
        int agent = model.Index;
        var (drivers, paid) = (Network.StateSet(agent), Network.CostSet(agent));
        if (!double.IsFinite(model.Noise) || model.Noise < 0)
        {
            throw new InvalidInputException(FormattableString.Invariant(
                $"Agent {agent}: noise is {model.Noise}, but a standard deviation must be finite and at least 0."));
        }

        return new(
            MatrixInput.Read(model.A, Network.States(agent), Network.StatesOf(drivers), $"Agent {agent}: A"),
            MatrixInput.Read(model.B, Network.States(agent), Network.InputsOf(drivers), $"Agent {agent}: B"),
            MatrixInput.ReadSemiDefinite(model.S, Network.StatesOf(paid), $"Agent {agent}: S"),
            MatrixInput.ReadSemiDefinite(model.R, Network.InputsOf(paid), $"Agent {agent}: R"),
            model.Noise);
    }
}

/// <summary>One agent's checked matrices; see <see cref="AgentModel"/>.</summary>
internal sealed record AgentMatrices(Matrix A, Matrix B, Matrix S, Matrix R, double Noise);
