using System.Diagnostics;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using MalspiGen.Experiments.Text;
using Spectre.Console;

namespace MalspiGen.Experiments.Terminal;

/// <summary>
/// Results go to standard output; progress, notes and errors to standard error. A stream is live if it is a terminal.
/// </summary>
internal sealed record Screen(TextWriter Output, TextWriter Error, bool IsOutputLive = false, bool IsErrorLive = false)
{
    private const int BarWidth = 30;
    private const int WidestTable = 100;

    public void Line(string text = "") => Output.WriteLine(UserText.OneLine(text));

    public void Status(string text) => Error.WriteLine(UserText.OneLine(text));

    public void Warn(string level, string text) => Status($"{level}: {text}");

    public void Note(string text) => Warn("note", text);

    public void Json<T>(T document, JsonTypeInfo<T> type) => Output.WriteLine(JsonSerializer.Serialize(document, type));

    /// <summary>It fits the terminal, and is never wider than <see cref="WidestTable"/>.</summary>
    public void Table(TextTable table)
    {
        var console = ConsoleOn(Output, IsOutputLive);
        var bold = new Style(decoration: Decoration.Bold);
        foreach (var part in new TableLayout(table, Math.Min(console.Profile.Width, WidestTable)).Parts())
        {
            var drawn = new Table().Border(TableBorder.Rounded).BorderColor(Color.Grey);
            foreach (var (column, width) in part)
            {
                drawn.AddColumn(new TableColumn(new Spectre.Console.Text(table.Headers[column], bold)) { Width = width });
            }

            foreach (string[] row in table.Rows)
            {
                drawn.AddRow(part.Select(shown => new Spectre.Console.Text(UserText.OneLine(row[shown.Column]))));
            }

            console.Write(drawn);
        }
    }

    /// <summary>
    /// Runs work that reports the units it has done. Off a terminal the bar is a line now and then, to suit a log file.
    /// </summary>
    public T WithProgress<T>(string label, double total, Func<Action<double>, T> work)
    {
        if (IsErrorLive)
        {
            return ConsoleOn(Error, live: true)
                .Progress()
                .Columns(new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new RemainingTimeColumn())
                .Start(progress => work(progress.AddTask(label, maxValue: Math.Max(total, 1)).Increment));
        }

        var clock = Stopwatch.StartNew();
        double done = 0;
        double shown = 0;
        return work(units =>
        {
            done += units;
            if (units > 0 && (done >= total || (done - shown >= total / 20 && clock.Elapsed.TotalSeconds >= 1)))
            {
                Status($"{label} [{new string('#', (int)(BarWidth * done / total)),-BarWidth}] {(int)(100 * done / total),3}%");
                shown = done;
                clock.Restart();
            }
        });
    }

    private static IAnsiConsole ConsoleOn(TextWriter writer, bool live)
    {
        var console = AnsiConsole.Create(
            new AnsiConsoleSettings
            {
                Out = new AnsiConsoleOutput(writer),
                Ansi = live ? AnsiSupport.Detect : AnsiSupport.No,
                ColorSystem = live ? ColorSystemSupport.Detect : ColorSystemSupport.NoColors,
                Interactive = live ? InteractionSupport.Yes : InteractionSupport.No,
                Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
            }
        );
        console.Profile.Width = live && console.Profile.Width > 0 ? console.Profile.Width : WidestTable;
        return console;
    }
}
