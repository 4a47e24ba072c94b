using MalspiGen.Generator.Diagnostics;
using MalspiGen.Generator.GraphFiles;
using MalspiGen.Generator.Model;

namespace MalspiGen.Generator.Graphs;

/// <summary>Checks each argument of a declaration, and builds the agents' sizes and graphs from those that are sound.</summary>
internal sealed class NetworkBuilder(Declaration declaration, ScenarioArguments scenario, List<Problem> problems)
{
    private readonly int count = scenario.Agents.Value;

    /// <summary>Null when the number of agents is wrong, since nothing else can be judged without it.</summary>
    public (AgentSizes Sizes, CouplingGraphs Graphs)? Build()
    {
        InRange(scenario.States, "'states'", 1, Limits.AgentSize);
        InRange(scenario.Inputs, "'inputs'", 0, Limits.AgentSize);
        InRange(scenario.Hops, "Hops", 1, int.MaxValue);
        InRange(scenario.Memory);
        if (!InRange(scenario.Agents, "'agents'", 1, Limits.Agents))
        {
            return null;
        }

        var sizes = Sizes();
        var graphs = new CouplingGraphs(count);
        foreach (var topology in declaration.Topologies)
        {
            AddTopology(graphs, topology);
        }

        foreach (var edge in declaration.Edges)
        {
            bool isSound = IsAgent(edge.From) & IsAgent(edge.To);
            Add(graphs, edge.Coupling, edge.Direction, isSound ? [(edge.From.Value, edge.To.Value)] : []);
        }

        foreach (var list in declaration.EdgeLists)
        {
            Add(graphs, list.Coupling, list.Direction, Read(list));
        }

        return (sizes, graphs);
    }

    private AgentSizes Sizes()
    {
        int[] states = [.. Enumerable.Repeat(scenario.States.Value, count)];
        int[] inputs = [.. Enumerable.Repeat(scenario.Inputs.Value, count)];
        MemoryArguments[] memories = [.. Enumerable.Repeat(scenario.Memory, count)];
        HashSet<(int Agent, int Depth)> seen = [];

        // Bases first, so that a derived class has the last word.
        foreach (var agent in declaration.Agents.OrderByDescending(agent => agent.Depth))
        {
            int index = agent.Index.Value;
            if (
                IsAgent(agent.Index)
                & InRange(agent.States, "States", 1, Limits.AgentSize)
                & InRange(agent.Inputs, "Inputs", 0, Limits.AgentSize)
                & InRange(agent.Memory)
            )
            {
                states[index] = agent.States?.Value ?? states[index];
                inputs[index] = agent.Inputs?.Value ?? inputs[index];
                memories[index] = new(
                    agent.Memory.PastStates ?? memories[index].PastStates,
                    agent.Memory.PastInputs ?? memories[index].PastInputs,
                    agent.Memory.Integrators ?? memories[index].Integrators
                );
                Require(seen.Add((index, agent.Depth)), Problem.At(agent.Index.Site, Rules.AgentRepeated, index));
            }
        }

        var sizes = new AgentSizes(
            states,
            inputs,
            Used(memory => memory.PastStates),
            Used(memory => memory.PastInputs),
            Used(memory => memory.Integrators)
        );
        CheckIntegrators(sizes, memories);
        return sizes;

        // An agent without inputs has no controller, and so no memory.
        int[] Used(Func<MemoryArguments, Argument?> option) =>
            [.. memories.Select((memory, agent) => inputs[agent] > 0 ? option(memory)?.Value ?? 0 : 0)];
    }

    // An agent's inputs cannot hold more states on their targets than there are inputs.
    private void CheckIntegrators(AgentSizes sizes, MemoryArguments[] memories)
    {
        for (int agent = 0; agent < count && problems.Count == 0; agent++)
        {
            int most = Math.Min(sizes.States[agent], sizes.Inputs[agent]);
            if (sizes.Integrators[agent] > most)
            {
                string size = $"{sizes.States[agent]} state(s) and {sizes.Inputs[agent]} input(s)";
                InRange(memories[agent].Integrators, $"Integrators, for agent {agent} with {size},", 0, most);
            }
        }
    }

    private bool InRange(MemoryArguments memory) =>
        InRange(memory.PastStates, "PastStates", 0, Limits.PastValues)
        & InRange(memory.PastInputs, "PastInputs", 0, Limits.PastValues)
        & InRange(memory.Integrators, "Integrators", 0, Limits.AgentSize);

    private void AddTopology(CouplingGraphs graphs, TopologyArguments topology)
    {
        var shape = (Shape)topology.Shape.Value;
        int columns = topology.Columns?.Value ?? (int)Math.Sqrt(count);
        bool isSound =
            IsChoice<Shape>(topology.Shape)
            && HasSoundOptions(topology, shape)
            && (shape != Shape.Grid || IsFull(topology, columns));
        var edges = isSound ? Shapes.Edges(shape, count, columns, topology.Branching?.Value ?? 2) : [];
        Add(graphs, topology.Coupling, topology.Direction, edges, Shapes.IsTwoWay(shape));
    }

    private bool HasSoundOptions(TopologyArguments topology, Shape shape) =>
        IsOptionOf(Shape.Grid, topology.Columns, "Columns", shape)
        & IsOptionOf(Shape.Tree, topology.Branching, "Branching", shape);

    private bool IsFull(TopologyArguments grid, int columns)
    {
        bool isSquare = grid.Columns is null;
        string outline = isSquare ? "a square" : $"rows of {columns}";
        string message = $"{count} agents do not fill {outline}; set Columns to a divisor of {count}";
        var problem = Problem.At((grid.Columns ?? grid.Shape).Site, Rules.BadShapeOption, message);
        return Require(isSquare ? columns * columns == count : count % columns == 0, problem);
    }

    private void Add(
        CouplingGraphs graphs,
        Argument coupling,
        Argument? direction,
        IEnumerable<(int, int)> edges,
        bool isTwoWay = false
    )
    {
        const string Choices = "State, Observation or Cost, or several joined with '|'";
        var unknown = Problem.At(coupling.Site, Rules.UnknownChoice, coupling.Value, nameof(Coupling), Choices);
        if (Require(coupling.Value is >= 1 and <= 7, unknown) & IsChoice<Direction>(direction))
        {
            graphs.Add((Coupling)coupling.Value, isTwoWay ? Direction.Both : (Direction)(direction?.Value ?? 0), edges);
        }
    }

    private List<(int, int)> Read(EdgeListArguments list)
    {
        string? trouble = list.Matches switch
        {
            _ when string.IsNullOrWhiteSpace(list.File) => "has no name; give the name of an additional file",
            [] when list.Library is not null =>
                $"belongs to '{list.Library}', which does not hold its edges; rebuild that with the file in AdditionalFiles",
            [] => $"is not among the additional files; add <AdditionalFiles Include=\"{list.File}\" /> to the project file",
            [{ Text: null }] => "cannot be read; check that it exists and is saved as text",
            [_] => null,
            var several => $"matches {several.Count} additional files; put its folder before its name",
        };
        var missing = Problem.At(list.FileSite, Rules.EdgeListNotFound, list.File ?? "", trouble ?? "");
        bool isFound = Require(trouble is null, missing);
        bool isNumbered = InRange(list.FirstAgent, "FirstAgent", 0, 100_000_000);
        return isFound && isNumbered ? new GraphFile(list.Matches[0], list.FirstAgent?.Value ?? 0, count, problems).Read() : [];
    }

    private bool IsOptionOf(Shape owner, Argument? option, string name, Shape shape)
    {
        if (option is not { } given)
        {
            return true;
        }

        var stray = Problem.At(given.Site, Rules.BadShapeOption, $"{name} applies only to Shape.{owner}; remove it");
        return Require(shape == owner, stray with { Remedy = Remedy.RemoveOption }) && InRange(given, name, 1, Limits.Agents);
    }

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
