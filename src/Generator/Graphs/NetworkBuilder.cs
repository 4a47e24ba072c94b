using MalspiGen.Generator.Diagnostics;
using MalspiGen.Generator.Model;
using MalspiGen.Generator.Parsing;

namespace MalspiGen.Generator.Graphs;

/// <summary>Checks each argument of a declaration, and builds the agents' sizes and graphs from those that are sound.</summary>
internal sealed class NetworkBuilder(Declaration declaration, ScenarioArguments scenario, List<Problem> problems)
{
    private readonly int count = scenario.Agents.Value;

    /// <summary>Null when the number of agents is wrong, since nothing else can be judged without it.</summary>
    public (int[] States, int[] Inputs, CouplingGraphs Graphs)? Build()
    {
        InRange(scenario.States, "'states'", 1, Limits.AgentSize);
        InRange(scenario.Inputs, "'inputs'", 0, Limits.AgentSize);
        InRange(scenario.Hops, "Hops", 1, int.MaxValue);
        if (!InRange(scenario.Agents, "'agents'", 1, Limits.Agents))
        {
            return null;
        }

        var (states, inputs) = Sizes();
        var graphs = new CouplingGraphs(count);
        foreach (var topology in declaration.Topologies)
        {
            AddTopology(graphs, topology);
        }

        foreach (var edge in declaration.Edges)
        {
            Add(
                graphs,
                edge.Coupling,
                edge.Direction,
                IsAgent(edge.From) & IsAgent(edge.To) ? [(edge.From.Value, edge.To.Value)] : []
            );
        }

        foreach (var list in declaration.EdgeLists)
        {
            Add(graphs, list.Coupling, list.Direction, Read(list));
        }

        return (states, inputs, graphs);
    }

    private (int[] States, int[] Inputs) Sizes()
    {
        int[] states = [.. Enumerable.Repeat(scenario.States.Value, count)],
            inputs = [.. Enumerable.Repeat(scenario.Inputs.Value, count)];
        HashSet<(int, int)> seen = [];

        // Bases first, so that a derived class has the last word.
        foreach (var agent in declaration.Agents.OrderByDescending(agent => agent.Depth))
        {
            int index = agent.Index.Value;
            if (
                IsAgent(agent.Index)
                & InRange(agent.States, "States", 1, Limits.AgentSize)
                & InRange(agent.Inputs, "Inputs", 0, Limits.AgentSize)
            )
            {
                (states[index], inputs[index]) = (agent.States?.Value ?? states[index], agent.Inputs?.Value ?? inputs[index]);
                Require(seen.Add((index, agent.Depth)), Problem.At(agent.Index.Site, Rules.AgentRepeated, index));
            }
        }

        return (states, inputs);
    }

    private void AddTopology(CouplingGraphs graphs, TopologyArguments topology)
    {
        var shape = (Shape)topology.Shape.Value;
        int columns = topology.Columns?.Value ?? (int)Math.Sqrt(count);
        bool sound =
            IsChoice<Shape>(topology.Shape)
            && IsOptionOf(Shape.Grid, topology.Columns, "Columns", shape)
                & IsOptionOf(Shape.Tree, topology.Branching, "Branching", shape)
            && (
                shape != Shape.Grid
                || Require(
                    topology.Columns is null ? columns * columns == count : count % columns == 0,
                    Problem.At(
                        (topology.Columns ?? topology.Shape).Site,
                        Rules.BadShapeOption,
                        $"{count} agents do not fill {(topology.Columns is null ? "a square" : $"rows of {columns}")}; set Columns to a divisor of {count}"
                    )
                )
            );
        var edges = sound ? Shapes.Edges(shape, count, columns, topology.Branching?.Value ?? 2) : [];
        Add(graphs, topology.Coupling, topology.Direction, edges, Shapes.IsTwoWay(shape));
    }

    private void Add(
        CouplingGraphs graphs,
        Argument coupling,
        Argument? direction,
        IEnumerable<(int, int)> edges,
        bool twoWay = false
    )
    {
        const string Choices = "State, Observation or Cost, or several joined with '|'";
        if (
            Require(
                coupling.Value is >= 1 and <= 7,
                Problem.At(coupling.Site, Rules.UnknownChoice, coupling.Value, nameof(Coupling), Choices)
            ) & IsChoice<Direction>(direction)
        )
        {
            graphs.Add((Coupling)coupling.Value, twoWay ? Direction.Both : (Direction)(direction?.Value ?? 0), edges);
        }
    }

    private List<(int, int)> Read(EdgeListArguments list)
    {
        string? trouble = list.Matches switch
        {
            _ when string.IsNullOrWhiteSpace(list.File) => "has no name; give the name of an additional file",
            [] =>
                $"is not among the additional files; add <AdditionalFiles Include=\"{list.File}\" /> to an ItemGroup in the project file",
            [{ Text: null }] => "cannot be read; check that it exists and is saved as text",
            [_] => null,
            var several => $"matches {several.Count} additional files; put its folder before its name",
        };
        return
            Require(trouble is null, Problem.At(list.FileSite, Rules.EdgeListNotFound, list.File ?? "", trouble ?? ""))
            & InRange(list.FirstAgent, "FirstAgent", 0, 100_000_000)
            ? new EdgeListParser(list.Matches[0], list.FirstAgent?.Value ?? 0, count, problems).Parse()
            : [];
    }

    private bool IsOptionOf(Shape owner, Argument? option, string name, Shape shape) =>
        option is not { } given
        || (
            Require(
                shape == owner,
                Problem.At(given.Site, Rules.BadShapeOption, $"{name} applies only to Shape.{owner}; remove it")
            ) && InRange(given, name, 1, Limits.Agents)
        );

    private bool IsChoice<TEnum>(Argument? argument) =>
        argument is not { } given
        || Require(
            Enum.IsDefined(typeof(TEnum), given.Value),
            Problem.At(
                given.Site,
                Rules.UnknownChoice,
                given.Value,
                typeof(TEnum).Name,
                "one of " + string.Join(", ", Enum.GetNames(typeof(TEnum)))
            )
        );

    private bool IsAgent(Argument agent) =>
        Require(
            agent.Value >= 0 && agent.Value < count,
            Problem.At(agent.Site, Rules.AgentOutOfRange, agent.Value, 0, count - 1)
        );

    private bool InRange(Argument? argument, string name, int least, int most) =>
        argument is not { } given
        || Require(
            given.Value >= least && given.Value <= most,
            Problem.At(given.Site, Rules.BadSize, name, given.Value, least, most)
        );

    private bool Require(bool condition, Problem otherwise)
    {
        if (!condition)
        {
            problems.Add(otherwise);
        }

        return condition;
    }
}
