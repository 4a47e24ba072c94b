using MalspiGen.Models;
using MalspiGen.Numerics;

namespace MalspiGen.Experiments.Results;

/// <summary>One agent of a fitted model. Its state is its readings and then its hidden states.</summary>
/// <param name="Hidden">The number of hidden states, which carry the lags.</param>
/// <param name="Dynamics">[A_i B_i], over the states and then the inputs of its state set.</param>
/// <param name="NoiseRoot">L_i, with a column for each reading: the noise is L_i times standard normal numbers.</param>
/// <param name="Cost">[S N; Nᵀ R], over the readings and then the inputs of its cost set.</param>
internal sealed record StoredEquations(int Hidden, double[][] Dynamics, double[][] NoiseRoot, double[][] Cost);

/// <summary>The model that a run fitted, about its operating point and without the controllers' memory.</summary>
internal sealed record StoredModel(StoredEquations[] Agents)
{
    /// <summary>For each reading, the weight on its summed error.</summary>
    public double[]? SumWeights { get; init; }

    /// <summary>The correlation of all the agents' standard normal numbers; null if they are independent.</summary>
    public double[][]? Correlation { get; init; }

    public static StoredModel? From(LinearModel? fitted)
    {
        if (fitted is null)
        {
            return null;
        }

        var plain = fitted.Network.WithoutMemory();
        var model = fitted.On(plain);
        var agents = Enumerable
            .Range(0, plain.AgentCount)
            .Select(agent => new StoredEquations(
                model.Network.States(agent) - plain.States(agent),
                model.Dynamics[agent].ToArrays(),
                model.NoiseRoots[agent].ToArrays(),
                model.Costs.Forms[agent].ToArrays()
            ));
        var stored = new StoredModel([.. agents])
        {
            SumWeights = model.SumWeights,
            Correlation = model.Correlation is { IsSignificant: true } correlation ? correlation.Matrix.ToArrays() : null,
        };
        return stored.Numbers().All(double.IsFinite) ? stored : null;
    }

    /// <summary>The model on a network with the same state and cost sets. Throws if it is damaged.</summary>
    public LinearModel ToModel(Network network)
    {
        var plain = network.WithoutMemory();
        if (Agents.Length != plain.AgentCount || Agents.Any(agent => agent?.Hidden is not (>= 0 and <= Plant.MostHiddenStates)))
        {
            throw new InvalidInputException("Its model does not fit its network.");
        }

        if (SumWeights is not null && (SumWeights.Length != plain.StateCount || SumWeights.Any(weight => weight < 0)))
        {
            throw new InvalidInputException("Its model needs a sum weight of at least 0 for each state.");
        }

        var realized = plain.WithHiddenStates([.. Agents.Select(agent => agent.Hidden)]);
        var model = new LinearModel(realized, new(network)) { SumWeights = SumWeights, Correlation = ReadCorrelation(plain) };
        foreach (var (index, agent) in Agents.Index())
        {
            string name = $"Agent {index} of its model:";
            var form = model.Costs.Forms[index];
            int states = realized.States(index);
            model.Dynamics[index] = MatrixInput.Read(agent.Dynamics, states, model.Dynamics[index].Columns, $"{name} dynamics");
            model.NoiseRoots[index] = MatrixInput.Read(agent.NoiseRoot, states, plain.States(index), $"{name} noiseRoot");
            MatrixInput.Read(agent.Cost, form.Rows, form.Rows, $"{name} cost").CopyTo(form);
        }

        return model.On(network);
    }

    private NoiseCorrelation? ReadCorrelation(Network network)
    {
        if (Correlation is null)
        {
            return null;
        }

        var entries = MatrixInput.Read(Correlation, network.StateCount, network.StateCount, "Its model's correlation");
        var correlation = new NoiseCorrelation(network) { IsSignificant = true };
        entries.CopyTo(correlation.Matrix);
        return correlation;
    }

    private IEnumerable<double> Numbers() =>
        Agents
            .SelectMany(agent => agent.Dynamics.Concat(agent.NoiseRoot).Concat(agent.Cost))
            .Concat(Correlation ?? [])
            .Append(SumWeights ?? [])
            .SelectMany(row => row);
}
