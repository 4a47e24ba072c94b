using System.Globalization;
using MalspiGen.Experiments.Logs;

namespace MalspiGen.Tests;

/// <summary>Writes logs to a scratch folder and reads them back.</summary>
public abstract class LogTest : IDisposable
{
    private readonly string folder = Directory.CreateTempSubdirectory().FullName;
    private readonly List<LogSet> opened = [];
    private int files;

    /// <summary>One state y and one input u.</summary>
    private protected static LogLayout Plain { get; } = Layout("y", "u");

    public void Dispose()
    {
        opened.ForEach(logs => logs.Dispose());
        Directory.Delete(folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    /// <summary>Names are parted by bars.</summary>
    private protected static LogLayout Layout(string states, string inputs, int costs = 0) =>
        new(
            [.. states.Split('|').Select(name => new LogColumn(name))],
            [.. inputs.Split('|').Select(name => new LogColumn(name))],
            costs
        );

    /// <summary>Each transition's state, inputs, costs and next state.</summary>
    private protected static double[][] Numbers(LogSet logs) =>
        [
            .. from step in logs.Transitions
            select (double[])[.. step.State.Span, .. step.Inputs.Span, .. step.Costs.Span, .. step.NextState.Span],
        ];

    /// <summary>The first state's first and last value in each stretch, such as "0-4 7-9", which must be unbroken.</summary>
    private protected static string Stretches(LogSet logs)
    {
        List<(long Episode, double First, double Last)> stretches = [];
        foreach (var step in logs.Transitions)
        {
            if (stretches is [.., var latest] && latest.Episode == step.Episode)
            {
                Assert.Equal(latest.Last, step.State.Span[0]);
                stretches[^1] = latest with { Last = step.NextState.Span[0] };
            }
            else
            {
                stretches.Add((step.Episode, step.State.Span[0], step.NextState.Span[0]));
            }
        }

        Assert.Distinct(stretches.Select(stretch => stretch.Episode));
        return string.Join(' ', stretches.Select(stretch => $"{Text(stretch.First)}-{Text(stretch.Last)}"));
    }

    private protected static string Text(double value) => value.ToString(CultureInfo.InvariantCulture);

    private protected static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private protected static string Fixture(string name) => TestData.PathOf($"data/logs/{name}");

    private protected static void AssertNote(LogSet logs, string phrase) =>
        Assert.Contains(phrase, string.Join('\n', logs.Notes), StringComparison.Ordinal);

    private protected string NewPath() => Path.Combine(folder, $"log{files++}.csv");

    private protected string Save(params IEnumerable<string> lines)
    {
        string path = NewPath();
        File.WriteAllLines(path, lines);
        return path;
    }

    private protected LogSet Open(LogLayout layout, params string[] paths)
    {
        opened.Add(new(paths, layout, CancellationToken.None));
        return opened[^1];
    }

    private protected LogSet Read(LogLayout layout, params IEnumerable<string> lines) => Open(layout, Save(lines));

    private protected void AssertRefused(LogLayout layout, string path, string phrase) =>
        Assert.Contains(phrase, Assert.Throws<InvalidInputException>(() => Open(layout, path)).Message, StringComparison.Ordinal);
}
