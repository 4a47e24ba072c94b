using MalspiGen.Experiments.Results;
using static MalspiGen.Experiments.Text.Figures;

namespace MalspiGen.Experiments.Reports;

/// <summary>A sweep's result in words and as a table, for both the terminal and the report.</summary>
internal static class RunSummary
{
    private const int MostNotes = 12;

    public static string Heading(RunDocument result)
    {
        (string Name, double? Cost)[] references =
        [
            ("initial", result.InitialCost),
            ("structured optimum J*", result.StructuredCost),
            ("Riccati bound", result.RiccatiCost),
        ];
        string known = string.Join(
            ", ",
            references.Where(entry => entry.Cost is not null).Select(entry => $"{entry.Name} {Short(entry.Cost)}")
        );
        double measured = Summary.Median(
            result.Results.SelectMany(cell => cell.Runs).SelectMany(run => run.SimulatedCosts.Take(1)).DefaultIfEmpty(double.NaN)
        );
        return $"{result.Scenario}: {result.Network.Agents.Length} agents, {result.Settings.Iterations} iterations. "
            + (known.Length > 0 ? $"Exact costs: {known}." : $"Costs are simulated; the initial gain's is {Short(measured)}.")
            + result.Network.Caveat;
    }

    public static (string[] Headers, string[][] Rows) Table(RunDocument result)
    {
        var settings = result.Settings;
        (string Header, bool Shown, Func<CellResult, string> Cell)[] columns =
        [
            ("Architecture", true, cell => cell.Architecture.Word()),
            ("Recipe", true, cell => cell.Recipe.Word()),
            ("Samples", settings.Samples.Length > 1, cell => $"{cell.Samples}"),
            ("Exploration", settings.Exploration.Length > 1, cell => cell.Exploration.Brief),
            ("Median J", true, cell => Short(Cost(cell, 0.5))),
            ("J/J*", result.StructuredCost > 0, cell => Fixed(Cost(cell, 0.5) / result.StructuredCost!.Value, 4)),
            ("Worst J", settings.Runs > 1, cell => Short(Cost(cell, 1))),
            ("Diverged", true, cell => $"{cell.Runs.Count(run => run.Diverged)} of {cell.Runs.Length}"),
            ("Stalled", Any(LearningOutcome.Stalled), cell => Count(cell, LearningOutcome.Stalled)),
            ("Failed", Any(LearningOutcome.EnvironmentFailed), cell => Count(cell, LearningOutcome.EnvironmentFailed)),
            ("Step time", true, cell => Duration(cell.SecondsPerIteration)),
        ];
        var shown = columns.Where(column => column.Shown).ToList();
        return (
            [.. shown.Select(column => column.Header)],
            [.. result.Results.Select(cell => shown.Select(column => column.Cell(cell)).ToArray())]
        );

        bool Any(LearningOutcome outcome) => result.Results.Any(cell => cell.Runs.Any(run => run.Outcome == outcome));

        static string Count(CellResult cell, LearningOutcome outcome) => $"{cell.Runs.Count(run => run.Outcome == outcome)}";
    }

    /// <summary>Each cell's notes once, with how many runs gave them. Notes that differ only in their numbers count as one.</summary>
    public static List<string> Notes(RunDocument result)
    {
        List<string> notes =
        [
            .. from cell in result.Results
            from kind in cell
                .Runs.SelectMany(run => run.Notes)
                .GroupBy(note => string.Concat(note.Where(letter => !char.IsAsciiDigit(letter))))
            select $"{Label(cell, result.Settings)}{(cell.Runs.Length > 1 ? $", {kind.Count()} of {cell.Runs.Length} runs" : "")}: {kind.First()}",
        ];
        return notes.Count > MostNotes
            ? [.. notes.Take(MostNotes), $"The result file has {notes.Count - MostNotes} more notes."]
            : notes;
    }

    public static string Label(CellResult cell, StoredSettings settings) =>
        $"{cell.Architecture.Word()}, {cell.Recipe.Word()}"
        + (settings.Samples.Length > 1 ? $", {cell.Samples} samples" : "")
        + (settings.Exploration.Length > 1 ? $", exploration {cell.Exploration.Brief}" : "");

    private static double Cost(CellResult cell, double quantile) =>
        cell.Runs.Any(run => run.Diverged || run.GainCost is not null)
            ? Summary.Quantile(cell.Runs.Select(run => run.GainCost), quantile)
            : double.NaN;
}
