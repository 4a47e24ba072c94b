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

    // The usual upper end of Ms for a process loop is 2. This leaves room for the model's error.
    private const double MaxSensitivity = 1.9;

    // Integral action starts brisk, in steps, since the limit on Ms slows it as far as the process needs.
    private const double IntegralSteps = 10;

    // An input takes between these numbers of steps to cross its tolerance, which filters the sensors' noise.
    private const double FewestMoveSteps = 4.5;
    private const double MostMoveSteps = 7;

    private readonly LogColumn[] columns = layout.Signals();

    /// <summary>Each agent's integrators.</summary>
    public required int[] Integrators { get; init; }

    /// <summary>The agents that nothing can move, and that so have no cost.</summary>
    public required int[] Disturbances { get; init; }

    /// <summary>The time from one transition to the next.</summary>
    public required double Period { get; init; }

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
                        ("states", List(states[agent].Select((state, k) => State(agent, state, k < Integrators[agent])))),
                        ("inputs", List(signals[agent].Except(states[agent]).Select(input => Input(agent, input))))
                    )
                ),
            ("source", JsonText.Quoted(source)),
            ("sampleTime", Number(layout.SampleTime)),
            ("time", Clock(layout.Time)),
            ("maxSensitivity", HasCosts ? null : Number(MaxSensitivity))
        );

    private static string? Clock(LogColumn? time) =>
        time switch
        {
            null => null,
            { Name: "" } => "false",
            _ => Number(time.Number) ?? JsonText.Quoted(time.Name),
        };

    private static string List(IEnumerable<string> signals) => $"[{string.Join(",\n                ", signals)}]";

    private static string? Number(double? value) => value is null ? null : JsonText.Number(value.Value);

    private static double Rounded(double value, int digits) =>
        double.Parse(value.ToString($"G{digits}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    [GeneratedRegex(@"\s[(\[]([^()\[\]]+)[)\]]$")]
    private static partial Regex Unit();

    private string State(int agent, int state, bool isSummed)
    {
        // No controller holds a state closer than it can be predicted.
        double deviation = statistics.Deviation(state);
        double tolerance = deviation * Math.Max(StateShare, Math.Sqrt(search.Unexplained(agent, state)));

        // The mean is rounded at a hundredth of the standard deviation, however large its offset.
        double mean = statistics.Means[state];
        int digits = (int)Math.Clamp(3 + Math.Ceiling(Math.Log10(Math.Abs(mean) / deviation)), 1, 17);
        return Signal(
            state,
            Disturbances.Contains(agent) ? null : tolerance,
            ("target", Number(IsAboutZero ? 0 : Rounded(mean, digits))),
            ("integralTime", isSummed && !HasCosts ? Number(Rounded(IntegralSteps * Period, 3)) : null)
        );
    }

    private string Input(int agent, int input)
    {
        double least = statistics.Least[input];
        double greatest = statistics.Greatest[input];
        double tolerance = statistics.Deviation(input);

        // A controller that moves faster than the log did would rely on a response that was never tested.
        double move = Math.Clamp(statistics.TypicalMove(input), tolerance / MostMoveSteps, tolerance / FewestMoveSteps);
        return Signal(
            input,
            tolerance,
            ("min", Number(least)),
            ("max", Number(greatest)),
            ("trim", IsAboutZero && least <= 0 && greatest >= 0 ? "0" : null),
            ("moveTolerance", Integrators[agent] > 0 && !HasCosts ? Number(Rounded(move, 2)) : null)
        );
    }

    private string Signal(int signal, double? tolerance, params (string Key, string? Value)[] fields)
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
                ("tolerance", HasCosts || tolerance is null ? null : Number(Rounded(tolerance.Value, 2))),
            ]
        );
        return $"{{{text}}}";
    }
}
