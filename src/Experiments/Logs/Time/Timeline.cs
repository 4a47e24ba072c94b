using MalspiGen.Experiments.Text;

namespace MalspiGen.Experiments.Logs;

/// <summary>Puts a table's rows in the order of time, removes copies, and starts a new stretch wherever time breaks.</summary>
internal static class Timeline
{
    /// <summary>Returns the number of transitions that it cut.</summary>
    /// <param name="table">The rows.</param>
    /// <param name="cadence">Their times.</param>
    /// <param name="bridge">The longest irregular step that is no break, since the rows will be resampled; 0 for none.</param>
    /// <param name="note">Gets what was found.</param>
    public static long Mend(RowTable table, Cadence cadence, double bridge, Action<string> note)
    {
        string column = $"column {cadence.Column.Name}";
        if (cadence.IsReversed)
        {
            table.Reverse();
            note($"{column} runs backward, so the rows are read from the last to the first. {ClockChoice.IfNoClock}");
        }

        if (cadence.IsCoarse)
        {
            note(
                $"{column} counts in steps of {Figures.Short(cadence.Tick)}, which several rows share. They count as "
                    + $"evenly spaced, {Figures.Short(cadence.Period)} apart; a gap shorter than a step cannot be seen."
            );
        }

        var copies = new LineList();
        var gaps = new LineList();
        var repeats = new LineList();
        var early = new LineList();
        var back = new LineList();
        var mended = table.NewRow();
        long kept = 1;
        long cuts = 0;
        table.Read(0, mended);
        foreach (var (previous, row) in table.Pairs())
        {
            bool continues = row.Stretch == previous.Stretch;
            double step = row.Times[cadence.Slot] - previous.Times[cadence.Slot];
            if (continues && step == 0 && !cadence.IsCoarse && row.Signals.SequenceEqual(previous.Signals))
            {
                copies.Add(row.Line);
                continue;
            }

            bool runsOn = cadence.IsRegular(step) || (step == 0 ? cadence.IsCoarse : step > 0 && step <= bridge);
            if (continues && !runsOn)
            {
                var kind = step switch
                {
                    double.NaN => null,
                    < 0 => back,
                    0 => repeats,
                    _ => step > cadence.Tick ? gaps : early,
                };
                kind?.Add(row.Line);
                cuts++;
                continues = false;
            }

            long stretch = mended.Stretch + (continues ? 0 : 1);
            row.Cells.CopyTo(mended.Cells, 0);
            mended.Stretch = stretch;
            table.Write(kept++, mended);
        }

        table.Truncate(kept);
        const string Cut = "rows are not joined there";
        Report(copies, $"repeats the time and values of the row before on {copies}; the copies are left out");
        Report(gaps, $"has {gaps.Count} gap(s) in time, ending on {gaps}; {Cut}");
        Report(repeats, $"repeats a time with other values on {repeats}; {Cut}");
        Report(early, $"moves on by under half its usual step on {early}; {Cut}");
        Report(back, $"goes back in time on {back}; {Cut}");
        Report(cadence.Unreadable, $"has no readable time on {cadence.Unreadable}; {Cut}");
        return cuts;

        void Report(LineList lines, string finding)
        {
            if (lines.Count > 0)
            {
                note($"{column} {finding}.");
            }
        }
    }
}
