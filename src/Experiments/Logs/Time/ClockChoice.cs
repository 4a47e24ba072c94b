using MalspiGen.Experiments.Text;
using MathNet.Numerics.Statistics;

namespace MalspiGen.Experiments.Logs;

/// <summary>Chooses a file's time column among those that may hold the time, by how they run.</summary>
internal static class ClockChoice
{
    public const string IfNoClock = "If it is no clock, say so with scaffold --time none or \"time\": false, or rename it.";

    /// <summary>Null if the file has none. Throws if its rows are out of order, or the layout's column will not do.</summary>
    public static Cadence? Choose(ParsedLog log, Action<string> note)
    {
        var (table, columns) = (log.Table, log.Clocks);
        var readings = columns
            .Select((column, slot) => new Cadence(table, column, slot))
            .OrderBy(cadence => (cadence.Unreadable.Count, cadence.Moves - cadence.Regular))
            .ToLookup(cadence => cadence.Column.Name);
        Cadence[] candidates = [.. columns.Select(column => readings[column.Name].First()).Distinct()];
        var chosen = candidates
            .Where(cadence => Fault(cadence, log) is null && IsConvincing(cadence))
            .OrderBy(cadence => (cadence.Column.IsCounter, cadence.IsCoarse, cadence.Column.Evidence))
            .FirstOrDefault();
        if (chosen is not null && readings[chosen.Column.Name].FirstOrDefault(cadence => cadence != chosen) is { } rival)
        {
            CheckDateOrder(chosen, rival, note);
        }

        NoteDays(chosen?.Column, note);
        if (chosen is null && table.Count > 1 && candidates is [{ Column.Evidence: <= TimeEvidence.Plain } first, ..])
        {
            string fault = $"column {first.Column.Name} {Fault(first, log)}";
            if (first.Column.Evidence == TimeEvidence.Given)
            {
                throw new InvalidInputException($"The time {fault}.");
            }

            if (IsShuffled(first) && IsClockOnceSorted(first, table))
            {
                throw new InvalidInputException($"The {fault}. Sort the rows by it. {IfNoClock}");
            }

            note($"{fault}, so it is not used. The rows count as evenly spaced, with no gaps.");
        }

        return chosen;
    }

    public static void NoteDays(TimeColumn? column, Action<string> note)
    {
        if (column is NumberColumn { MayBeDays: true })
        {
            note($"column {column.Name} may hold a spreadsheet's dates, or MATLAB's. If so, add (d) to its name, for days.");
        }
    }

    private static string? Fault(Cadence cadence, ParsedLog log) =>
        2 * cadence.Unreadable.Count >= log.Table.Count ? $"has no readable time on {cadence.Unreadable}"
        : IsShuffled(cadence) ? $"is not in order: {cadence.Reversals} of its {cadence.Moves} steps run against the rest"
        : !double.IsFinite(cadence.Period) ? "changes too seldom to give a period"
        : IsWallTime(cadence, log.Header) ? "keeps no period"
        : null;

    // Episodes of two rows, with nothing but the time to part them, step back as often as forward.
    private static bool IsShuffled(Cadence cadence) =>
        cadence.Reversals > Math.Max(2, 0.25 * cadence.Moves) && (cadence.IsCoarse || cadence.Regular < 0.45 * cadence.Moves);

    /// <summary>Columns such as x0_0 come from a program that writes a row a step, perhaps with its run time.</summary>
    private static bool IsWallTime(Cadence cadence, LogHeader header) =>
        cadence is { IsUneven: true, IsSteady: false, Column.Evidence: not TimeEvidence.Given } && header.IsStandard;

    /// <summary>Whether they are dates, or would mostly run evenly. A solver's times, for one, would not.</summary>
    private static bool IsClockOnceSorted(Cadence cadence, RowTable table)
    {
        var rows = table.Stretches().MaxBy(stretch => stretch.Count)!.Rows();
        double[] times = [.. rows.Select(row => row.Times[cadence.Slot]).Where(double.IsFinite).Order().Take(4096)];
        double[] steps = [.. times.Zip(times.Skip(1), (time, next) => next - time)];
        double usual = steps.Median();
        return cadence.Column is DateColumn || steps.Count(step => Math.Abs(step - usual) < usual / 2) > 0.8 * steps.Length;
    }

    private static bool IsConvincing(Cadence cadence)
    {
        bool isEven = !cadence.IsCoarse && cadence.Regular >= 0.8 * cadence.Moves && cadence.IsSteady;
        return cadence.Column.Evidence switch
        {
            TimeEvidence.Likely => isEven,
            TimeEvidence.Possible => isEven && !cadence.IsReversed,
            _ => true,
        };
    }

    /// <summary>Where every date reads both ways, the order matters only for the period, the direction and the gaps.</summary>
    private static void CheckDateOrder(Cadence chosen, Cadence rival, Action<string> note)
    {
        if (rival.Unreadable.Count > chosen.Unreadable.Count)
        {
            return;
        }

        if (rival.IsReversed != chosen.IsReversed || Math.Abs(rival.Period - chosen.Period) > 0.01 * chosen.Period)
        {
            throw new InvalidInputException(
                $"The dates in column {chosen.Column.Name} may have the day or the month first, for a period of "
                    + $"{Figures.Short(chosen.Period)} or {Figures.Short(rival.Period)} s. Write them as 2026-03-01."
            );
        }

        if (rival.Regular != chosen.Regular)
        {
            string order = chosen.Column is DateColumn { DayFirst: true } ? "day" : "month";
            note($"the dates in column {chosen.Column.Name} are read with the {order} first, since the other order leaves gaps.");
        }
    }
}
