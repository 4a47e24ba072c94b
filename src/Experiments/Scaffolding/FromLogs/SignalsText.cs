using System.Globalization;
using System.Text.RegularExpressions;
using MalspiGen.Experiments.Logs;
using MalspiGen.Experiments.Scaffolding.Declaring;

namespace MalspiGen.Experiments.Scaffolding.FromLogs;

/// <summary>Writes a signals file with a log's names, means and ranges.</summary>
internal sealed partial class SignalsText(LogLayout layout, LogSummary log, LogStatistics statistics, DriverSearch search)
{
    // A controller should hold a state well inside the range that an experiment drove it through.
    private const double StateShare = 0.1;

    private readonly LogColumn[] columns = layout.Signals();

    /// <summary>Such a log holds deviations, and its costs are about 0.</summary>
    public bool IsAboutZero => HasCosts && columns.All(column => column.Number is null && ColumnNames.IsStandard(column.Name));

    private bool HasCosts => layout.CostCount > 0;

    public string Write(string source, Partition states, Partition signals) =>
        JsonText.Document(
            Enumerable
                .Range(0, states.Agents)
                .Select(agent =>
                    JsonText.Fields(
                        ",\n     ",
                        ("states", List(states[agent].Select(state => State(agent, state)))),
                        ("inputs", List(signals[agent].Except(states[agent]).Select(Input)))
                    )
                ),
            ("source", JsonText.Quoted(source)),
            ("sampleTime", Number(layout.SampleTime)),
            ("time", layout.Time is { } time ? Number(time.Number) ?? JsonText.Quoted(time.Name) : null)
        );

    private static string List(IEnumerable<string> signals) => $"[{string.Join(",\n                ", signals)}]";

    private static string? Number(double? value) => value is null ? null : JsonText.Number(value.Value);

    private static double Rounded(double value, int digits) =>
        double.Parse(value.ToString($"G{digits}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    [GeneratedRegex(@"\s[(\[]([^()\[\]]+)[)\]]$")]
    private static partial Regex Unit();

    private string State(int agent, int state)
    {
        // No controller holds a state closer than it can be predicted.
        double deviation = statistics.Deviation(state);
        double tolerance = deviation * Math.Max(StateShare, Math.Sqrt(search.Unexplained(agent, state)));

        // The mean is rounded at a hundredth of the standard deviation, however large its offset.
        double mean = statistics.Means[state];
        int digits = (int)Math.Clamp(3 + Math.Ceiling(Math.Log10(Math.Abs(mean) / deviation)), 1, 17);
        return Signal(state, tolerance, ("target", Number(IsAboutZero ? 0 : Rounded(mean, digits))));
    }

    private string Input(int input)
    {
        double least = statistics.Least[input];
        double greatest = statistics.Greatest[input];
        return Signal(
            input,
            statistics.Deviation(input),
            ("min", Number(least)),
            ("max", Number(greatest)),
            ("trim", IsAboutZero && least <= 0 && greatest >= 0 ? "0" : null)
        );
    }

    private string Signal(int signal, double tolerance, params (string Key, string? Value)[] fields)
    {
        var column = columns[signal];
        var unit = Unit().Match(log.Columns[signal].Header ?? "");
        string text = JsonText.Fields(
            ", ",
            [
                ("name", JsonText.Quoted(column.Name)),
                ("column", Number(column.Number)),
                ("unit", unit.Success ? JsonText.Quoted(unit.Groups[1].Value) : null),
                .. fields,

                // One tolerance would replace the log's own costs.
                ("tolerance", HasCosts ? null : Number(Rounded(tolerance, 2))),
            ]
        );
        return $"{{{text}}}";
    }
}
