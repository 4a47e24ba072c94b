using System.Globalization;
using MalspiGen.Experiments.Exports;
using MalspiGen.Experiments.Text;

namespace MalspiGen.Experiments.Scaffolding.Declaring;

/// <summary>Writes a draft as a C# class and the files that go beside it.</summary>
internal sealed class ScenarioSource(string name, Draft draft)
{
    // More [Edge] lines than this read better as a file.
    private const int MostEdgeLines = 12;

    private const int LongestName = 100;

    // A class with one of these names would hide a type that the project uses, or share its name with a member.
    private static readonly string[] TakenNames =
    [
        .. "Program System Microsoft MalspiGen ExperimentCli AssemblyScenarios ScenarioFiles Scenario Plant Signals".Split(' '),
        .. "Coupling Shape Direction Recipe LearningSettings Source Defaults CreatePlant CreateSignals".Split(' '),
        .. "CreateTables CreateKernels".Split(' '),
        .. "ScenarioAttribute AgentAttribute TopologyAttribute EdgeAttribute EdgeListAttribute var".Split(' '),
    ];

    private readonly Network network = draft.Network;

    public static void RequireUsable(string name)
    {
        if (
            name.Length is 0 or > LongestName
            || !char.IsAsciiLetter(name[0])
            || !name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter == '_')
        )
        {
            throw new InvalidInputException(
                $"'{UserText.Excerpt(name)}' cannot name a class. Use up to {LongestName} ASCII letters, digits and underscores, "
                    + "starting with a letter."
            );
        }

        if (TakenNames.Contains(name) || name.Equals("Program", StringComparison.OrdinalIgnoreCase))
        {
            throw new InvalidInputException($"The name {name} is taken by the code that uses the scenario. Try My{name}.");
        }
    }

    /// <summary>Each file's name and text, the class first.</summary>
    public OrderedDictionary<string, string> Files()
    {
        OrderedDictionary<string, string> files = [];
        var text = new SourceText();
        text.Add("using MalspiGen;", "using MalspiGen.Experiments;", "");
        text.Add("// An edge j → i puts agent j in agent i's set. Agents count from 0, and each is in its own sets.");
        if (network.Hops is not null)
        {
            text.Add("// Hops keeps the critics small. It is an approximation for the recipes pooled and paper.");
        }

        text.Add(Sizes());
        text.Add(Graphs(files));

        // The compiler reserves names in lower case for keywords.
        text.Open($"public sealed partial class {(name.All(char.IsAsciiLetterLower) ? "@" : "")}{name}", "{");
        text.Add($"public override string Source => {Literal(draft.Source)};", "");
        text.Add("// The command line's options override these.");
        text.Add("public override LearningSettings Defaults => new() { Recipe = Recipe.Identified, AutoExploration = true };");
        AddReader("Plant", draft.Plant, "The numbers");
        AddReader("Signals", draft.Signals, "The names, targets, limits and tolerances");
        text.Close();
        files.Insert(0, name + ".cs", text.ToString());
        return files;

        void AddReader(string kind, string? content, string subject)
        {
            if (content is not null)
            {
                string file = $"{name}.{kind.ToLowerInvariant()}.json";
                files.Add(file, content);
                text.Add("", $"// {subject} are in the file beside this one, which the build embeds.");
                text.Add($"public override {kind} Create{kind}() => ScenarioFiles.Read{kind}(this, \"{file}\");");
            }
        }
    }

    private static string Literal(string text) =>
        $"\"{string.Concat(UserText.OneLine(text).Select(letter => letter is '\\' or '"' ? $"\\{letter}" : $"{letter}"))}\"";

    private static string Option(string option, int? value, int? usual = null) => value == usual ? "" : $", {option} = {value}";

    private static string Option(Direction direction) =>
        direction == Direction.Forward ? "" : $", Direction = Direction.{direction}";

    private static string Names(IEnumerable<Coupling> couplings) =>
        string.Join(" | ", couplings.Select(one => $"Coupling.{one}"));

    /// <summary>Joins each edge with its reverse.</summary>
    private static List<(int From, int To, Direction Direction)> Paired((int From, int To)[] edges)
    {
        var all = edges.ToHashSet();
        return
        [
            .. from edge in edges
            let isTwoWay = all.Contains((edge.To, edge.From))
            where !isTwoWay || edge.From < edge.To
            select (edge.From, edge.To, isTwoWay ? Direction.Both : Direction.Forward),
        ];
    }

    private IEnumerable<string> Sizes()
    {
        (string Option, Func<int, int> Of)[] counts =
        [
            ("States", network.States),
            ("Inputs", network.Inputs),
            ("PastStates", network.PastStates),
            ("PastInputs", network.PastInputs),
            ("Integrators", network.Integrators),
        ];
        var agents = Enumerable.Range(0, network.AgentCount);

        // One agent stands for the usual, so that the [Scenario] line is sound by itself.
        int usual = agents
            .GroupBy(agent => string.Join(' ', counts.Select(count => count.Of(agent))))
            .MaxBy(group => group.Count())!
            .First();
        string memory = string.Concat(counts.Skip(2).Select(count => Option(count.Option, count.Of(usual), 0)));
        yield return $"[Scenario(agents: {network.AgentCount}, states: {network.States(usual)}, inputs: {network.Inputs(usual)}"
            + $"{Option("Hops", network.Hops)}{memory})]";
        foreach (int agent in agents)
        {
            string options = string.Concat(counts.Select(count => Option(count.Option, count.Of(agent), count.Of(usual))));
            if (options.Length > 0)
            {
                yield return $"[Agent({agent}{options})]";
            }
        }
    }

    /// <summary>The attributes of the three graphs. Those that differ only in their coupling are joined.</summary>
    private List<string> Graphs(OrderedDictionary<string, string> files)
    {
        List<(string Attribute, string Arguments, Coupling Coupling)> lines = [];
        Add(Coupling.State, network.StateSet);
        Add(Coupling.Observation, network.ObservationSet);
        Add(Coupling.Cost, network.CostSet);
        return
        [
            .. from line in lines
            group line.Coupling by (line.Attribute, line.Arguments) into same
            orderby same.Key.Attribute != "Topology"
            select $"[{same.Key.Attribute}({Names(same)}, {same.Key.Arguments})]",
            .. from edge in draft.Undecided.Take(MostEdgeLines)
            select $"// [Edge(Coupling.State, from: {edge.From}, to: {edge.To})] is undecided: {edge.Reason}.",
        ];

        void Add(Coupling coupling, Func<int, IReadOnlyList<int>> setOf)
        {
            var cover = GraphCover.Of([.. Enumerable.Range(0, network.AgentCount).Select(setOf)]);
            if (cover.Topology is { } shape)
            {
                string options =
                    Option(shape.Direction) + Option("Columns", shape.Columns) + Option("Branching", shape.Branching);
                lines.Add(("Topology", $"Shape.{shape.Shape}{options}", coupling));
            }

            var edges = Paired(cover.Rest);
            if (edges.Count <= MostEdgeLines)
            {
                lines.AddRange(
                    edges.Select(edge => ("Edge", $"from: {edge.From}, to: {edge.To}{Option(edge.Direction)}", coupling))
                );
                return;
            }

            bool isUndirected = edges.TrueForAll(edge => edge.Direction == Direction.Both);
            var rows = cover.Rest.Where(edge => !isUndirected || edge.From < edge.To).Select(edge => $"{edge.From},{edge.To}\n");
            string file = $"{name}.{coupling.ToString().ToLower(CultureInfo.InvariantCulture)}.edges";
            files.Add(file, "from,to\n" + string.Concat(rows));
            lines.Add(("EdgeList", $"\"{file}\"{Option(isUndirected ? Direction.Both : Direction.Forward)}", coupling));
        }
    }
}
