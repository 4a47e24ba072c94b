using MalspiGen.CompilerServices;
using MalspiGen.Generator;
using MalspiGen.Generator.Graphs;

namespace MalspiGen.Experiments.Scaffolding.Declaring;

/// <summary>What a scenario's attributes will declare. Each set ascends, and holds its own agent.</summary>
internal sealed record Blueprint(int[] States, int[] Inputs, int[][] StateSets, int[][] ObservationSets, int[][] CostSets)
{
    public int Agents => States.Length;

    /// <summary>The past states, and the past inputs, that each controller uses.</summary>
    public int PastValues { get; init; }

    /// <summary>Each agent's integrators; null for none.</summary>
    public int[]? Integrators { get; init; }

    /// <summary>
    /// The network: exact, or else with two hops, if every critic then gets a generated kernel; otherwise with one.
    /// </summary>
    public Network ToNetwork()
    {
        if (States.Concat(Inputs).Max() > Limits.AgentSize)
        {
            throw new InvalidInputException($"An agent has more than the limit of {Limits.AgentSize} states or inputs.");
        }

        var network = WithHops(1)
            ?? throw new InvalidInputException(
                $"The agents are coupled so densely that their sets pass the limit of {Limits.SetEntries} members. Use fewer, "
                    + "larger agents, or drop weak couplings with --threshold."
            );

        // Where one hop reaches all that any number would, it is no approximation.
        return network.IsApproximate ? IfSmall(WithHops(null)) ?? IfSmall(WithHops(2)) ?? network : WithHops(null)!;
    }

    private static Network? IfSmall(Network? network) =>
        network is not null && LargestCritic(network) <= Limits.KernelSize ? network : null;

    private static int LargestCritic(Network network) =>
        Enumerable
            .Range(0, network.AgentCount)
            .Select(network.ValueSet)
            .Max(set => network.Augmented.StatesOf(set) + network.InputsOf(set));

    private static int[] Table(int[][] sets) => [.. sets.SelectMany(set => set.Prepend(set.Length))];

    /// <summary>Null if the sets are too large to store.</summary>
    private Network? WithHops(int? hops)
    {
        var graphs = new CouplingGraphs(Agents);
        graphs.Add(Coupling.State, Direction.Forward, GraphCover.EdgesOf(StateSets));
        graphs.Add(Coupling.Observation, Direction.Forward, GraphCover.EdgesOf(ObservationSets));
        graphs.Add(Coupling.Cost, Direction.Forward, GraphCover.EdgesOf(CostSets));
        if (DependenceSets.Derive(graphs, hops, CancellationToken.None) is not { } sets)
        {
            return null;
        }

        int[] past = [.. Inputs.Select(inputs => inputs > 0 ? PastValues : 0)];
        return new(
            new ScenarioTables
            {
                States = States,
                Inputs = Inputs,
                PastStates = past,
                PastInputs = past,
                Integrators = Integrators ?? [],
                StateSets = Table(sets.State),
                ObservationSets = Table(sets.Observation),
                CostSets = Table(sets.Cost),
                ValueSets = Table(sets.Value),
                GradientSets = Table(sets.Gradient),
                DirectSets = Table(sets.Direct),
                Hops = hops,
                IsApproximate = sets.IsApproximate,
            }
        );
    }
}
