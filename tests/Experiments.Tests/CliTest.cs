using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using MalspiGen.Experiments;
using MalspiGen.Experiments.Commands;
using MalspiGen.Experiments.Terminal;
using MalspiGen.Scenarios;

namespace MalspiGen.Tests;

public sealed record Reply(int Code, string Output, string Error);

/// <summary>Runs the command line in this process, inside a scratch folder that holds the mixed fixtures.</summary>
public abstract partial class CliTest : IDisposable
{
    private static readonly Scenario[] Scenarios =
    [
        new Mixed(),
        new Hostile(),
        new Unplugged(),
        new Remembering(),
        new Forgetful(),
        new SelfTuning(),
        new Example1(),
        new Example1N40(),
        new Example2(),
        new Building4(),
        new Building20(),
        new Building1000(),
        new PowerGrid4(),
        new Platoon10(),
        new Pendulums(),
        new Heaters(),
        new Column(),
    ];

    private readonly string original = Environment.CurrentDirectory,
        scratch = Directory.CreateTempSubdirectory().FullName;

    protected CliTest()
    {
        Environment.CurrentDirectory = scratch;
        File.Copy(TestData.PathOf("data/mixed.plant.json"), "plant.json");
        File.Copy(TestData.PathOf("data/mixed.long.csv"), "long.csv");
        File.Copy(TestData.PathOf("data/mixed.short.csv"), "short.csv");
    }

    public void Dispose()
    {
        Environment.CurrentDirectory = original;
        Directory.Delete(scratch, recursive: true);
        GC.SuppressFinalize(this);
    }

    /// <summary>Copies what is in a folder of the fixtures into the scratch folder.</summary>
    protected static void CopyData(string folder)
    {
        string stored = TestData.PathOf($"data/{folder}");
        foreach (string file in Directory.GetFiles(stored, "*", SearchOption.AllDirectories))
        {
            string copy = Path.GetFullPath(Path.GetRelativePath(stored, file));
            Directory.CreateDirectory(Path.GetDirectoryName(copy)!);
            File.Copy(file, copy);
        }
    }

    /// <summary>Words are parted by spaces, and HOSTILE stands for that scenario's name.</summary>
    protected static string[] Words(string command) =>
        [.. command.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(word => word == "HOSTILE" ? Hostile.Text : word)];

    protected static Reply Run(string command) => Run(Words(command), CancellationToken.None);

    protected static Reply Run(string[] args, CancellationToken cancellation, params Extending.CustomRecipe[] recipes)
    {
        using StringWriter output = new(),
            error = new();
        var context = new CommandContext(Scenarios, new Screen(output, error), cancellation) { Recipes = recipes };
        return new(ExperimentCli.Run(args, context), output.ToString(), error.ToString());
    }

    protected static Reply Simulate(string command, string simulator) =>
        Run([.. Words(command), "--simulator", simulator], CancellationToken.None);

    protected static string Succeed(string command)
    {
        var reply = Run(command);
        Assert.True(reply.Code == 0, reply.Error);
        return reply.Output;
    }

    protected static JsonNode Json(string command) => JsonNode.Parse(Succeed(command + " --json"))!;

    /// <summary>Asserts exit code 2, no output, and one line of error that holds each phrase.</summary>
    protected static void AssertRefused(string command, params string[] phrases)
    {
        var reply = Run(command);
        Assert.Equal((2, ""), (reply.Code, reply.Output));
        string line = Assert.Single(reply.Error.Split('\n'), line =>
            line.Length > 0 && !line.StartsWith("note: ", StringComparison.Ordinal)
        );
        Assert.All(phrases.Prepend("error: "), phrase => Assert.Contains(phrase, line, StringComparison.Ordinal));
    }

    /// <summary>Asserts output that holds a phrase, or else exit code 2 with an error.</summary>
    protected static void AssertResultOrRefusal(Reply reply, string phrase)
    {
        bool isRefusal = reply.Code == 2 && reply.Error.Contains("error: ", StringComparison.Ordinal);
        Assert.True(isRefusal || reply.Output.Contains(phrase, StringComparison.Ordinal), reply.Error);
    }

    protected static string WithoutTimes(string json) => Times().Replace(json.Trim(), "");

    [GeneratedRegex("\"secondsPerIteration\":[^,]*,")]
    private static partial Regex Times();
}

/// <summary>A name that would be markup, code or a formula wherever it went unescaped.</summary>
[Scenario(agents: 2, states: 1, inputs: 1)]
[Agent(0, Inputs = 0)]
[Topology(Coupling.State | Coupling.Observation, Shape.Chain)]
public sealed partial class Hostile
{
    public const string Text = "=1+1,\"<script>alert(1)</script>[red]*/ ^{x}_{y}\u001b\n#error ??/\\";

    public override string Name => Text;

    public override string Source => Text;

    public override Plant CreatePlant() => RandomNetworks.StablePlant(Network, new Random(0));
}

/// <summary>The pendulums, on a rig that fails in its seventh episode.</summary>
[Scenario(agents: 6, states: 2, inputs: 1, Hops = 1)]
[Topology(Coupling.State, Shape.TwoWayChain)]
public sealed partial class Unplugged
{
    public override IEnvironment CreateEnvironment() => new Rig(new Pendulums().CreateEnvironment());

    private sealed class Rig(IEnvironment inner) : IEnvironment
    {
        private int episodes;

        public void Reset(int seed, Span<double> state) =>
            inner.Reset(++episodes < 7 ? seed : throw new TimeoutException("no reply"), state);

        public void Step(ReadOnlySpan<double> inputs, Span<double> state, Span<double> costs) => inner.Step(inputs, state, costs);
    }
}
