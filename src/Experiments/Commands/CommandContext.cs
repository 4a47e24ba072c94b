using System.CommandLine;
using MalspiGen.Experiments.Terminal;
using MalspiGen.Experiments.Text;
using MalspiGen.Extending;

namespace MalspiGen.Experiments.Commands;

internal static class ExitCode
{
    public const int Done = 0;
    public const int Failed = 1;
    public const int BadInput = 2;
}

/// <summary>What every command needs: the binary's scenarios, somewhere to write, and a signal to stop.</summary>
internal sealed record CommandContext(IReadOnlyList<Scenario> Scenarios, Screen Screen, CancellationToken Cancellation)
{
    /// <summary>The user's own learners.</summary>
    public IReadOnlyList<CustomRecipe> Recipes { get; init; } = [];

    /// <summary>Null where no signal of the system's is listened for.</summary>
    public Interruption? Interruption { get; init; }

    /// <summary>The scenario that the command line names. Case matters only where it must.</summary>
    public Scenario Find(ParseResult parsed)
    {
        string name = parsed.GetRequiredValue(Options.Scenario);
        var matches = Scenarios.Where(scenario => scenario.Name == name).ToList();
        if (matches.Count == 0)
        {
            matches = [.. Scenarios.Where(scenario => scenario.Name.Equals(name, StringComparison.OrdinalIgnoreCase))];
        }

        // A program may add by hand a scenario that the generated list holds too.
        if (matches is [var first, _, ..] && matches.DistinctBy(match => (match.GetType(), match.Name)).Count() == 1)
        {
            Screen.Note($"The program passes {first.Name} {matches.Count} times. The last one is used.");
            return matches[^1];
        }

        return matches switch
        {
            [var only] => only,
            [] => throw new InvalidInputException($"There is no scenario '{name}'. {Suggest(name)}"),
            _ => throw new InvalidInputException(
                $"{matches.Count} scenarios are named '{name}'. Override Name to tell them apart."
            ),
        };
    }

    private string Suggest(string name) =>
        Spelling.Nearest(name, Scenarios.Select(scenario => scenario.Name)) is [_, ..] nearest
            ? $"The nearest names are {string.Join(", ", nearest)}; 'list' shows all."
            : "This binary has none; pass them to ExperimentCli.Run.";
}
