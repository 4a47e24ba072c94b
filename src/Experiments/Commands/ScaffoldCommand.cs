using System.CommandLine;
using MalspiGen.Experiments.Files;
using MalspiGen.Experiments.Logs;
using MalspiGen.Experiments.Scaffolding;
using MalspiGen.Experiments.Scaffolding.Declaring;
using MalspiGen.Experiments.Scaffolding.FromLogs;
using MalspiGen.Experiments.Scaffolding.FromMatrices;
using MalspiGen.Experiments.Terminal;
using MalspiGen.Experiments.Text;

namespace MalspiGen.Experiments.Commands;

internal static class ScaffoldCommand
{
    private const int ListedAgents = 20;

    private static readonly Argument<string> Name = new("NAME") { Description = "The new scenario's class." };

    private static readonly Option<string[]> States = Options.List(
        "--states",
        "N,...",
        "Each agent's states, or one size for all."
    );
    private static readonly Option<string[]> Inputs = Options.List(
        "--inputs",
        "N,...",
        "Each agent's inputs, or one size for all."
    );
    private static readonly Option<string> Sign = Options.One(
        "--gain-sign",
        "plus|minus",
        "Whether the file's gain means u = K x, or u = -K x as from lqr and dlqr."
    );
    private static readonly Option<string> Threshold = Options.One(
        "--threshold",
        "SHARE",
        "Drop couplings under this share of their row's largest entry; 0.001 with --sample-time."
    );
    private static readonly Option<string[]> Agent = new("--agent")
    {
        HelpName = "STATES:INPUTS",
        Description = "One agent's columns in the log, parted by commas. Repeat it for each agent.",
    };
    private static readonly Option<string[]> Disturbance = new("--disturbance")
    {
        HelpName = "COLUMN",
        Description = "A measured signal that no input moves, to feed forward. Repeat it for each.",
    };
    private static readonly Option<string> Time = Options.One(
        "--time",
        "COLUMN|none",
        "The log's time column, if it is not found; none if it has no clock."
    );
    private static readonly Option<string> Integrators = Options.One(
        "--integrators",
        "N",
        "How many of each agent's first states get an integrator."
    );
    private static readonly Option<string> SampleTime = Options.One(
        "--sample-time",
        "T",
        "Discretize a continuous model, or resample a log, at this period."
    );
    private static readonly Option<string> Observe = Options.One(
        "--observe",
        "own|drivers|all",
        "Whose states each agent reads."
    );

    private static readonly Option[] ForModels = [Options.Model, States, Inputs, Sign, Threshold];
    private static readonly Option[] ForLogs = [Options.Data, Agent, Disturbance, Time, Integrators];

    public static Command Create() =>
        Options.Command(
            "scaffold",
            "Write a scenario from whole matrices or from a log.",
            Name,
            [.. ForModels, .. ForLogs, SampleTime, Observe, .. Options.Output],
            Run
        );

    private static int Run(ParseResult parsed, CommandContext context)
    {
        string name = parsed.GetRequiredValue(Name);
        ScenarioSource.RequireUsable(name);
        bool isModel = parsed.Has(Options.Model);
        if (isModel == parsed.Has(Options.Data))
        {
            throw new InvalidInputException("scaffold needs either --model FILE or --data LOG.csv.");
        }

        if ((isModel ? ForLogs : ForModels).FirstOrDefault(parsed.Has) is { } stray)
        {
            throw new InvalidInputException($"{stray.Name} goes with {(isModel ? "--data" : "--model")} only.");
        }

        var draft = isModel ? FromModel(parsed, context) : FromLog(parsed, context);
        string folder = parsed.Text(Options.Out) ?? ".";
        bool isInProject = NewProject.IsInProject(folder);
        bool startsProject = !isInProject && Directory.Exists(NewProject.Starter);
        var project = startsProject ? NewProject.Files(NewProject.Starter, name, folder) : [];
        string[] paths = Save(new ScenarioSource(name, draft).Files(), project, folder, parsed.Guard());
        var result = ScaffoldDocument.From(name, draft, paths);
        var screen = context.Screen;
        foreach (string note in draft.Notes)
        {
            screen.Note(note);
        }

        if (parsed.GetValue(Options.Json))
        {
            screen.Json(result, ScaffoldJson.Default.ScaffoldDocument);
        }
        else
        {
            Show(result, screen);
        }

        var saved = paths.Select(path => Path.GetRelativePath(folder, path));
        screen.Status($"Saved {string.Join(", ", saved)} in {Path.GetFullPath(folder)}");
        string next = parsed.GetValue(Options.Data) is [_, ..] logs
            ? $"learn {name} --data {string.Join(' ', logs.Select(FromAnywhere).Select(UserText.ShellWord))}"
            : $"run {name}";
        screen.Status(
            isInProject || startsProject
                ? $"Next, in the project's folder: dotnet run -- {next}"
                : $"There is no project there yet. Make one with 'dotnet new malspi', and then: dotnet run -- {next}"
        );
        return ExitCode.Done;
    }

    private static Draft FromModel(ParseResult parsed, CommandContext context)
    {
        if (parsed.Sizes(States, 1) is not { } states || parsed.Sizes(Inputs, 0) is not { } inputs)
        {
            throw new InvalidInputException(
                "--model needs --states and --inputs, to share the matrices among the agents: each agent's size, as in "
                    + "--states 2,2,1, or one size for all."
            );
        }

        var sign = parsed.Choice<GainSign>(Sign);
        double? threshold = parsed.Number(Threshold, Bound.NotNegative);
        return new ModelScaffold(parsed.Text(Options.Model)!, states, inputs, () => sign ?? AskSign(context))
        {
            SampleTime = parsed.Number(SampleTime, Bound.Positive),
            Threshold = threshold >= 1 ? throw OptionValues.Wrong(Threshold, parsed.Text(Threshold)!, "below 1") : threshold,
            Observe = parsed.Choice<Observation>(Observe),
        }.Draft(context.Cancellation);
    }

    private static Draft FromLog(ParseResult parsed, CommandContext context) =>
        new LogScaffold(parsed.GetRequiredValue(Options.Data), parsed.GetValue(Agent) ?? [])
        {
            SampleTime = parsed.Number(SampleTime, Bound.Positive),
            Disturbances = parsed.GetValue(Disturbance) ?? [],
            Time = parsed.Text(Time) is "none" ? "" : parsed.Text(Time),
            Integrators = parsed.Integer(Integrators, 0),
            Observe = parsed.Choice<Observation>(Observe) ?? Observation.Own,
        }.Draft(context.Cancellation);

    private static GainSign AskSign(CommandContext context)
    {
        string? answer = null;
        if (context.Screen.IsErrorLive && !Console.IsInputRedirected)
        {
            context.Screen.Error.Write("Does the file's gain mean u = K x (plus), or u = -K x as from lqr (minus)? ");

            // Ctrl+C does not end a read from the terminal.
            answer = Task.Run(Console.ReadLine).WaitAsync(context.Cancellation).GetAwaiter().GetResult();
        }

        return answer?.Trim().ToUpperInvariant() switch
        {
            "PLUS" or "+" => GainSign.Plus,
            "MINUS" or "-" => GainSign.Minus,
            _ => throw new InvalidInputException(
                "The file has a gain K, whose sign must be stated: --gain-sign plus for u = K x, or --gain-sign minus for "
                    + "u = -K x, as lqr and dlqr give."
            ),
        };
    }

    private static string FromAnywhere(string log) => log == LogInput.StandardInput ? log : Path.GetFullPath(log);

    /// <summary>Writes nothing unless every file may be written.</summary>
    private static string[] Save(
        OrderedDictionary<string, string> scenario,
        IEnumerable<(string Name, byte[] Content)> project,
        string folder,
        WriteGuard guard
    )
    {
        // These are meant to be edited, so one that still shows where it came from speaks for the rest. A project's never go.
        string[] own = [.. scenario.Keys.Select(name => Path.Combine(folder, name))];
        bool wasScaffolded = own.Any(OwnFiles.IsScaffolded);
        using var files = new FileBatch(folder, path => guard.RequireFree(path, file => wasScaffolded && own.Contains(file)));
        foreach (var (name, text) in scenario)
        {
            files.WriteText(name, text);
        }

        foreach (var (name, content) in project.Where(file => !Holds(Path.Combine(folder, file.Name), file.Content)))
        {
            files.Write(name, stream => stream.Write(content));
        }

        files.Commit();
        return [.. files.Paths];

        static bool Holds(string path, byte[] content) => File.Exists(path) && content.SequenceEqual(File.ReadAllBytes(path));
    }

    private static void Show(ScaffoldDocument result, Screen screen)
    {
        screen.Line(
            $"{result.Scenario}: {result.Agents.Length} agent(s){(result.Hops is null ? "" : $", Hops = {result.Hops}")}."
        );
        var rows =
            from entry in result.Agents.Index().Take(ListedAgents)
            let agent = entry.Item
            let sets = new[] { agent.StateSet, agent.ObservationSet, agent.CostSet }.Select(set => Figures.Set(set))
            select (string[])[$"{entry.Index}", $"{agent.States}", $"{agent.Inputs}", .. sets];
        screen.Table(new(["Agent", "States", "Inputs", "State set", "Observation set", "Cost set"], [.. rows]));
        if (result.Agents.Length > ListedAgents)
        {
            screen.Line($"These are the first {ListedAgents} agents; --json gives all.");
        }
    }
}
