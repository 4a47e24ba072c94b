using System.CommandLine;
using MalspiGen.Experiments.Exports;
using MalspiGen.Experiments.Files;
using MalspiGen.Experiments.Results;

namespace MalspiGen.Experiments.Commands;

internal static class ExportCommand
{
    private static readonly Argument<string> Result = new("RESULT.json")
    {
        Description = "A result of 'run' or 'learn', or its folder.",
    };

    private enum Form
    {
        Csharp,
        C,
        Csv,
        Statespace,
    }

    public static Command Create() =>
        Options.Command(
            "export",
            "Turn a learned gain into a controller. Of several runs it takes the cheapest that the options allow.",
            Result,
            [
                Options.As,
                Options.Name,
                Options.Architecture,
                Options.Recipe,
                Options.Samples,
                Options.Exploration,
                Options.Seed,
                .. Options.Output,
            ],
            Run
        );

    private static int Run(ParseResult parsed, CommandContext context)
    {
        var form = parsed.Choice<Form>(Options.As)
            ?? throw new InvalidInputException("export needs --as csharp, --as c, --as csv or --as statespace.");
        var filter = new RunFilter(
            parsed.Choices<Architecture>(Options.Architecture),
            parsed.Recipes(Options.Recipe, allowed: null),
            parsed.Integers(Options.Samples, 1),
            parsed.Levels(Options.Exploration),
            parsed.Integer(Options.Seed, 0)
        );
        var stored = ResultFile.ReadController(parsed.GetRequiredValue(Result), filter);
        var controller = new ExportedController(stored);
        string name = parsed.Text(Options.Name) ?? Identifiers.From(stored.Scenario) + "Controller";
        if (!Identifiers.IsUsable(name, controller.HasNamedApi))
        {
            throw OptionValues.Wrong(
                Options.Name,
                name,
                "ASCII letters, digits and underscores, starting with a letter, and not the name of a member"
            );
        }

        var (text, extension) = form switch
        {
            Form.Csharp => (new CSharpExport(controller, name).Write(), ".cs"),
            Form.C => (new CExport(controller, name).Write(), ".c"),
            Form.Csv => (CsvExport.Write(controller), ".csv"),
            _ => (new StateSpaceExport(controller).Write(), ".json"),
        };
        string? target = parsed.Text(Options.Out);
        if (target is not null)
        {
            string path = target.EndsWith(extension, StringComparison.OrdinalIgnoreCase)
                ? target
                : Path.Combine(target, name + extension);
            var guard = parsed.Guard(ResultFile.Locate(parsed.GetRequiredValue(Result)));
            using var files = new FileBatch(folder: "", file => guard.RequireFree(file, OwnFiles.IsExport));
            files.WriteText(path, text);
            files.Commit();
            context.Screen.Status($"Saved {path}");
        }

        if (stored.IsInitialGain)
        {
            context.Screen.Warn("warning", ExportedController.NothingLearned);
        }

        if (parsed.GetValue(Options.Json))
        {
            context.Screen.Json(new ExportDocument(form.Word(), text), DocumentJson.Default.ExportDocument);
        }
        else if (target is null)
        {
            context.Screen.Output.Write(text);
        }

        return ExitCode.Done;
    }
}
