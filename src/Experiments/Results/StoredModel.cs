using MalspiGen.Models;
using MalspiGen.Numerics;

namespace MalspiGen.Experiments.Results;

/// <summary>One agent of a fitted model. Its state is its readings and then its hidden states.</summary>
/// <param name="Hidden">The number of hidden states, which carry the stages, and any loads and last inputs.</param>
/// <param name="Dynamics">[A_i B_i], over the states and then the inputs of its state set.</param>
/// <param name="NoiseRoot">
/// L_i, with a column for each reading and with loads two for each input: the noise is L_i times standard normal numbers.
/// </param>
/// <param name="Cost">[S N; Nᵀ R], over the readings and then the inputs of its cost set.</param>
internal sealed record StoredEquations(int Hidden, double[][] Dynamics, double[][] NoiseRoot, double[][] Cost);

/// <summary>The model that a run fitted, about its operating point and without the controllers' memory.</summary>
internal sealed record StoredModel(StoredEquations[] Agents)
{
    /// <summary>For each reading, the weight on its summed error.</summary>
    public double[]? SumWeights { get; init; }

    /// <summary>For each input, the further weight that kept the peak sensitivity within its limit.</summary>
    public double[]? InputPenalties { get; init; }

    /// <summary>For each input, the weight on its change in one step.</summary>
    public double[]? MoveWeights { get; init; }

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
            InputPenalties = model.InputPenalties,
            MoveWeights = model.MoveWeights,
            Correlation = model.Correlation is { IsSignificant: true } correlation ? correlation.Matrix.ToArrays() : null,
        };
        return stored.Numbers().All(double.IsFinite) ? stored : null;
    }

    /// <summary>The model on a network with the same state and cost sets. Throws if it is damaged.</summary>
    public LinearModel ToModel(Network network)
    {
        var plain = network.WithoutMemory();
        if (Agents.Length != plain.AgentCount || Agents.Where(Misfits).Any())
        {
            throw new InvalidInputException("Its model does not fit its network.");
        }

        var realized = plain.WithHiddenStates([.. Agents.Select(agent => agent.Hidden)]);
        var model = new LinearModel(realized, new(network))
        {
            SumWeights = Checked(SumWeights, plain.StateCount, "a sum weight of at least 0 for each state"),
            InputPenalties = Checked(InputPenalties, plain.InputCount, "a penalty of at least 0 for each input"),
            MoveWeights = Checked(MoveWeights, plain.InputCount, "a move weight of at least 0 for each input"),
            Correlation = ReadCorrelation(plain),
        };
        foreach (var (index, agent) in Agents.Index())
        {
            string name = $"Agent {index} of its model:";
            var form = model.Costs.Forms[index];
            int states = realized.States(index);
            model.Dynamics[index] = MatrixInput.Read(agent.Dynamics, states, model.Dynamics[index].Columns, $"{name} dynamics");
            bool hasLoads = agent.NoiseRoot?.FirstOrDefault()?.Length > plain.States(index);
            int sources = plain.States(index) + (hasLoads ? 2 * plain.Inputs(index) : 0);
            model.NoiseRoots[index] = MatrixInput.Read(agent.NoiseRoot, states, sources, $"{name} noiseRoot");
            MatrixInput.Read(agent.Cost, form.Rows, form.Rows, $"{name} cost").CopyTo(form);
        }

        return model.On(network);

        bool Misfits(StoredEquations? agent, int index) =>
            !(agent?.Hidden <= Plant.MostHiddenStates && agent.Hidden >= (MoveWeights is null ? 0 : plain.Inputs(index)));
    }

    private static double[]? Checked(double[]? weights, int count, string wanted) =>
        weights is null || (weights.Length == count && weights.All(weight => weight >= 0))
            ? weights
            : throw new InvalidInputException($"Its model needs {wanted}.");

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
            .Concat([SumWeights ?? [], InputPenalties ?? [], MoveWeights ?? []])
            .SelectMany(row => row);
}
