using MalspiGen.Experiments.Results;
using MalspiGen.Experiments.Text;
using static MalspiGen.Experiments.Text.Figures;

namespace MalspiGen.Experiments.Reports;

/// <summary>A sweep's result in words and as a table, for both the terminal and the report.</summary>
internal static class RunSummary
{
    private const int MostNotes = 12;

    public static string Heading(RunDocument result) =>
        $"{result.Scenario}: {result.Network.Agents.Length} agents, {result.Settings.Iterations} iterations. "
        + References(result)
        + result.Network.Caveat;

    public static TextTable Table(RunDocument result)
    {
        return ByCell(
            result,
            [
                new("Median J", cell => Short(Cost(cell, 0.5))),
                new("J/J*", cell => Fixed(Cost(cell, 0.5) / result.StructuredCost!.Value, 4), result.StructuredCost > 0),
                new("Worst J", cell => Short(Cost(cell, 1)), result.Settings.Runs > 1),
                new("Diverged", cell => $"{cell.Runs.Count(run => run.Diverged)} of {cell.Runs.Length}"),
                Count("Stalled", LearningOutcome.Stalled),
                Count("Failed", LearningOutcome.EnvironmentFailed),
                new("Step time", cell => Duration(cell.SecondsPerIteration)),
            ]
        );

        TextColumn<CellResult> Count(string header, LearningOutcome outcome) =>
            new(
                header,
                cell => $"{cell.Runs.Count(run => run.Outcome == outcome)}",
                result.Runs.Any(run => run.Outcome == outcome)
            );
    }

    /// <summary>What exploring cost, and the margins. Null if no run has either, as none of release 1.0 does.</summary>
    public static TextTable? Evidence(RunDocument result)
    {
        bool hasModels = result.Runs.Any(run => run.Stability is not null);
        if (!hasModels && result.Runs.All(run => run.ExploringCost is null))
        {
            return null;
        }

        return ByCell(
            result,
            [
                new("Measured", cell => Median(cell.Runs.Select(run => run.MeasuredCost))),
                new("Exploring", cell => Median(cell.Runs.Select(run => run.ExploringCost))),
                new("Noise", Levels),
                new("Gain margins", cell => Margin(cell, StabilitySummary.NarrowestGain), hasModels),
                new("Delay margin", cell => Margin(cell, StabilitySummary.NarrowestDelay), hasModels),
                new("Steps used", StepsUsed, result.Runs.Any(run => run.Samples is not null)),
            ]
        );
    }

    public static string EvidenceCaption(RunDocument result) =>
        "Measured is the median cost of the final gain, and Exploring that of the steps collected, with this noise on the "
        + "inputs at the end."
        + (result.Runs.Any(run => run.Samples is not null) ? " Steps are those collected, plus those that measured gains." : "")
        + (
            result.Runs.Any(run => run.Stability is not null)
                ? " Margins are the narrowest of any input and run on the fitted model, as factors and in steps."
                : ""
        );

    /// <summary>
    /// Each cell's notes once, with how many runs gave them. Notes that differ only in their numbers count as one.
    /// </summary>
    public static List<string> Notes(RunDocument result)
    {
        List<string> notes =
        [
            .. MixedReleases(result),
            .. from cell in result.Results
            from kind in cell
                .Runs.SelectMany(run => run.Notes)
                .GroupBy(note => string.Concat(note.Where(letter => !char.IsAsciiDigit(letter))))
            let share = cell.Runs.Length > 1 ? $", {kind.Count()} of {cell.Runs.Length} runs" : ""
            select $"{Label(cell, result.Settings)}{share}: {kind.First()}",
        ];
        return notes.Count > MostNotes
            ? [.. notes.Take(MostNotes), $"The result file has {notes.Count - MostNotes} more notes."]
            : notes;
    }

    public static string Label(CellResult cell, StoredSettings settings) =>
        $"{cell.Architecture.Word()}, {cell.Recipe.Word}"
        + (settings.Samples.Length > 1 ? $", {cell.Samples} samples" : "")
        + (settings.Exploration.Length > 1 ? $", exploration {cell.Exploration.Brief}" : "");

    private static IEnumerable<string> MixedReleases(RunDocument result)
    {
        var counts =
            result.Runs.CountBy(run => run.Version ?? result.Version).OrderBy(count => count.Key, StringComparer.Ordinal);
        string[] shares = [.. counts.Select(count => $"{count.Value} from {count.Key}")];
        return shares.Length > 1
            ? [$"The runs come from different releases ({string.Join(", ", shares)}). Only the paper recipe learns alike in all."]
            : [];
    }

    private static string StepsUsed(CellResult cell) =>
        cell.Runs.Where(run => run.Samples is not null).ToList() is [_, ..] runs
            ? $"{Summary.Median(runs.Select(run => (double?)run.Samples)):0} + "
                + $"{Summary.Median(runs.Select(run => (double?)run.EvaluationSamples)):0}"
            : "–";

    private static string References(RunDocument result)
    {
        if (!result.HasExactCosts && result.Settings.EvaluationSteps == 0)
        {
            return "No costs are known: exact ones need a plant that is small enough, and --evaluation-steps is 0.";
        }

        if (!result.HasExactCosts)
        {
            double measured = Summary.Median(
                result.Runs.SelectMany(run => run.SimulatedCosts.Take(1)).DefaultIfEmpty(double.NaN)
            );
            return $"Costs are simulated; the initial gain's is {Short(measured)}.";
        }

        return $"Exact costs: initial {(result.InitialCost is null ? "∞ (unstable)" : Short(result.InitialCost))}"
            + (result.StructuredCost is null ? "" : $", structured optimum J* {Short(result.StructuredCost)}")
            + (result.RiccatiCost is null ? "." : $", Riccati bound {Short(result.RiccatiCost)}.");
    }

    /// <summary>A row for each point of the grid, which the first columns name.</summary>
    public static TextTable ByCell(RunDocument result, TextColumn<CellResult>[] columns)
    {
        var settings = result.Settings;
        TextColumn<CellResult>[] keys =
        [
            new("Architecture", cell => cell.Architecture.Word()),
            new("Recipe", cell => cell.Recipe.Word),
            new("Samples", cell => $"{cell.Samples}", settings.Samples.Length > 1),
            new("Exploration", cell => cell.Exploration.Brief, settings.Exploration.Length > 1 || settings.AutoForPooled),
        ];
        return TextTable.Of(result.Results, [.. keys, .. columns]) with { KeyColumns = keys.Count(key => key.IsShown) };
    }

    private static string Median(IEnumerable<double?> values) =>
        Short(Summary.Median(values.Where(value => value is not null).DefaultIfEmpty(double.NaN)));

    private static string Levels(CellResult cell)
    {
        double?[] levels = [.. cell.Runs.SelectMany(run => run.ExplorationLevels ?? [])];
        return levels.Min() == levels.Max() ? Short(levels.Min()) : $"{Short(levels.Min())} to {Short(levels.Max())}";
    }

    private static string Margin(CellResult cell, Func<IEnumerable<StoredMargins>, string> narrowest)
    {
        StoredStability[] checks = [.. cell.Runs.Select(run => run.Stability).OfType<StoredStability>()];
        return checks is [] ? "–"
            : Array.Exists(checks, check => check.Margins is null) ? "unstable"
            : narrowest(checks.Select(check => check.Margins!));
    }

    private static double Cost(CellResult cell, double quantile) =>
        cell.Runs.Any(run => run.Diverged || run.GainCost is not null)
            ? Summary.Quantile(cell.Runs.Select(run => run.GainCost), quantile)
            : double.NaN;
}
