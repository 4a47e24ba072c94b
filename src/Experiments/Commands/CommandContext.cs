using System.CommandLine;
using MalspiGen.Experiments.Terminal;

namespace MalspiGen.Experiments.Commands;

internal static class ExitCode
{
    public const int Done = 0,
        Failed = 1,
        BadInput = 2;
}

/// <summary>What every command needs: the binary's scenarios, somewhere to write, and a signal to stop.</summary>
internal sealed record CommandContext(IReadOnlyList<Scenario> Scenarios, Screen Screen, CancellationToken Cancellation)
{
    /// <summary>The scenario that the command line names. Case matters only where it must.</summary>
    public Scenario Find(ParseResult parsed)
    {
        string name = parsed.GetRequiredValue(Options.Scenario);
        var matches = Scenarios.Where(scenario => scenario.Name == name).ToList();
        matches =
            matches.Count > 0
                ? matches
                : [.. Scenarios.Where(scenario => scenario.Name.Equals(name, StringComparison.OrdinalIgnoreCase))];
        return matches switch
        {
            [var only] => only,
            [] => throw new InvalidInputException($"There is no scenario '{name}'. {Suggest(name)}"),
            _ => throw new InvalidInputException(
                $"{matches.Count} scenarios are named '{name}'. Override Name to tell them apart."
            ),
        };
    }

    /// <summary>Levenshtein's edit distance.</summary>
    private static int Distance(string first, string second)
    {
        int[] row = [.. Enumerable.Range(0, second.Length + 1)];
        foreach (char letter in first)
        {
            int diagonal = row[0]++;
            for (int j = 1; j <= second.Length; j++)
            {
                int change = char.ToUpperInvariant(letter) == char.ToUpperInvariant(second[j - 1]) ? 0 : 1;
                (diagonal, row[j]) = (row[j], Math.Min(diagonal + change, Math.Min(row[j], row[j - 1]) + 1));
            }
        }

        return row[^1];
    }

    private string Suggest(string name) =>
        Scenarios.Count == 0
            ? "This binary has none; pass them to ExperimentCli.Run."
            : $"The nearest names are {string.Join(", ", Scenarios.Select(scenario => scenario.Name).OrderBy(known => Distance(name, known)).Take(4))}; 'list' shows all.";
}
