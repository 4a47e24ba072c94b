using System.CommandLine;
using System.CommandLine.Help;
using System.Text;
using MalspiGen.Experiments.Commands;
using MalspiGen.Experiments.Terminal;
using MalspiGen.Extending;

namespace MalspiGen.Experiments;

/// <summary>The command line of an experiment binary.</summary>
public static class ExperimentCli
{
    private static readonly Command Root = CreateRoot();

    /// <summary>Runs one command, and returns the exit code: 0 done, 1 the run failed, 2 bad input.</summary>
    /// <param name="args">The program's arguments.</param>
    /// <param name="scenarios">The scenarios that this binary offers.</param>
    public static int Run(string[] args, params Scenario[] scenarios) => Run(args, scenarios, recipes: []);

    /// <summary>The same, in a binary that also has learners of your own.</summary>
    /// <param name="args">The program's arguments.</param>
    /// <param name="scenarios">The scenarios that this binary offers.</param>
    /// <param name="recipes">The learners that --recipe can name, beside pooled, identified and paper.</param>
    public static int Run(string[] args, Scenario[] scenarios, IEnumerable<CustomRecipe> recipes)
    {
        ArgumentNullException.ThrowIfNull(recipes);
        ArgumentNullException.ThrowIfNull(args);
        ArgumentNullException.ThrowIfNull(scenarios);

        // Without this, a gzip file that is cut short reads as a shorter log.
        AppContext.SetSwitch("System.IO.Compression.UseStrictValidation", true);
        if (OperatingSystem.IsWindows())
        {
            Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        }

        var screen = new Screen(
            Console.Out,
            Console.Error,
            IsOutputLive: !Console.IsOutputRedirected,
            IsErrorLive: !Console.IsErrorRedirected
        );
        using var interruption = new Interruption(screen);
        var context =
            new CommandContext(scenarios, screen, interruption.Token) { Interruption = interruption, Recipes = [.. recipes] };
        return Run(args, context);
    }

    internal static int Run(string[] args, CommandContext context)
    {
        try
        {
            RequireSound(context.Recipes);
            var parsed = Parse(args is [] ? ["--help"] : args, context.Scenarios);
            StrayOptions.RequireNone(parsed, args);
            return parsed.Errors is [var error, ..]
                ? Fail($"{error.Message.TrimEnd('.')}. See --help.", ExitCode.BadInput)
                : parsed.Invoke(new Invocation(context));
        }
        catch (InvalidInputException exception)
        {
            return Fail(exception.Message, ExitCode.BadInput);
        }
        catch (OperationCanceledException) when (context.Cancellation.IsCancellationRequested)
        {
            return Fail(Interruption.Message, ExitCode.Failed);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or OutOfMemoryException)
        {
            return Fail(exception.Message, ExitCode.Failed);
        }

        int Fail(string message, int code)
        {
            context.Screen.Warn("error", message);
            return code;
        }
    }

    private static void RequireSound(IReadOnlyList<CustomRecipe> recipes)
    {
        foreach (var recipe in recipes)
        {
            recipe.RequireSound();
            if (recipes.Count(other => other.Name == recipe.Name) > 1)
            {
                throw new InvalidInputException($"The program passes two recipes named '{recipe.Name}'. Rename one.");
            }
        }
    }

    private static ParseResult Parse(string[] args, IReadOnlyList<Scenario> scenarios)
    {
        // A path may start with @, so no argument is taken for a response file.
        var configuration = new ParserConfiguration { ResponseFileTokenReplacer = null };
        var parsed = Root.Parse(args, configuration);

        // An option that takes a list swallows a scenario's name that follows it, so such a name is moved up front.
        var names = scenarios.Select(scenario => scenario.Name).ToHashSet(StringComparer.OrdinalIgnoreCase);
        return parsed.Errors.Count > 0 && Array.FindLastIndex(args, names.Contains) is > 2 and int at && !names.Contains(args[1])
            ? Root.Parse([args[0], args[at], .. args[1..at], .. args[(at + 1)..]], configuration)
            : parsed;
    }

    private static Command CreateRoot()
    {
        const string Description = "Learns distributed linear controllers for networks of coupled agents.";
        Command[] commands =
        [
            ListCommand.Create(),
            ScaffoldCommand.Create(),
            DescribeCommand.Create(),
            RunCommand.Create(),
            AccuracyCommand.Create(),
            LearnCommand.Create(),
            ExportCommand.Create(),
            LinksCommand.Create(),
            MergeCommand.Create(),
        ];

        // The parser keeps the program's name and its commands in one table, so a program named like one needs another.
        Command root = Array.Exists(commands, command => command.Name == RootCommand.ExecutableName)
            ? new Command($"./{RootCommand.ExecutableName}", Description) { new HelpOption(), new VersionOption() }
            : new RootCommand(Description);
        Array.ForEach(commands, root.Subcommands.Add);
        root.Options.OfType<VersionOption>().Single().Action = new VersionAction();
        return root;
    }
}
