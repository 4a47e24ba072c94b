using MalspiGen.Experiments.Logs;
using MalspiGen.Experiments.Text;
using static MalspiGen.Experiments.Text.Figures;

namespace MalspiGen.Experiments.Reports;

/// <summary>The part of a report that shows the logs as they were understood.</summary>
internal static class LogSection
{
    private const int MostFiles = 20;
    private const int MostColumns = 20;
    private const int MostStates = 6;
    private const int MostInputs = 4;
    private const int MostBreaks = 30;

    public static void Write(ReportPage page, LogSet logs, ShownSignals signals)
    {
        page.Heading("The log");
        page.Table(
            TextTable.Of<LogSummary>(
                logs.Files.Take(MostFiles),
                new("File", file => file.Path),
                new("Rows", file => $"{file.Rows}"),
                new("Time column", file => file.TimeColumn ?? "none"),
                new("Period", file => Short(file.Period)),
                new("Jitter", file => Short(file.Jitter))
            )
        );
        page.Aside(logs.Files.Count > MostFiles ? $"These are the first {MostFiles} of {logs.Files.Count} files." : null);
        if (logs.Period is not null && logs.SampleTime != logs.Period)
        {
            page.Paragraph(
                $"Rows are {Short(logs.Period)} apart, and were read at the sample time of {Short(logs.SampleTime)}. "
                    + Resampler.Method
            );
        }

        page.Paragraph(logs.Dropped == 0 ? "No transition was dropped." : $"{logs.Dropped} transition(s) were dropped.");
        page.Notes(logs.Notes);
        WriteColumns(page, logs.Files);
        WriteCharts(page, logs, signals);
    }

    private static void WriteColumns(ReportPage page, IReadOnlyList<LogSummary> files)
    {
        int count = files[0].Columns.Count;
        page.Table(
            TextTable.Of<int>(
                Enumerable.Range(0, Math.Min(count, MostColumns)),
                new("Signal", signal => files[0].Columns[signal].Signal),
                new("Header", signal => Variants(file => file.Columns[signal].Header ?? "none")),
                new("Column", signal => Variants(file => $"{file.Columns[signal].Number}"))
            )
        );
        page.Aside(count > MostColumns ? $"These are the first {MostColumns} of {count} columns that were read." : null);

        string Variants(Func<LogSummary, string> cell) => string.Join(" or ", files.Take(MostFiles).Select(cell).Distinct());
    }

    private static void WriteCharts(ReportPage page, LogSet logs, ShownSignals signals)
    {
        int states = signals.Network.StateCount;
        int[] shown = signals.From(0, MostStates, MostInputs);
        var envelopes = Array.ConvertAll(shown, _ => new Envelope());
        List<long> breaks = [];
        long? episode = null;
        long step = 0;
        foreach (var transition in logs.Transitions)
        {
            if (step > 0 && transition.Episode != episode && breaks.Count <= MostBreaks)
            {
                breaks.Add(step);
            }

            for (int k = 0; k < shown.Length; k++)
            {
                double value = shown[k] < states ? transition.State.Span[shown[k]] : transition.Inputs.Span[shown[k] - states];
                envelopes[k].Add(new(step, value));
            }

            episode = transition.Episode;
            step++;
        }

        page.Charts(
            shown.Zip(envelopes, (position, envelope) =>
                (
                    signals.FigureName("log", position),
                    new TimeChart(signals[position], signals.SampleTime)
                    {
                        Main = new(null, Curve.Main, envelope),
                        Target = (signals[position] as StateSignal)?.Target,
                        Breaks = breaks.Count > MostBreaks ? [] : breaks,
                    }
                )
            )
        );
        int count = states + signals.Network.InputCount;
        page.Aside(
            (shown.Length < count ? $"These are {shown.Length} of the {count} signals. " : "")
                + "They are drawn as they were learned from, with gaps closed. A long log is thinned to its peaks."
                + (breaks.Count is > 0 and <= MostBreaks ? " A grey line marks each gap, and each new episode or file." : "")
        );
    }
}
