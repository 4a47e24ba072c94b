using MalspiGen.Experiments.Results;
using MalspiGen.Experiments.Text;
using MalspiGen.Learning;
using static MalspiGen.Experiments.Text.Figures;

namespace MalspiGen.Experiments.Reports;

/// <summary>The result of 'learn' in words and as tables, for both the terminal and the report.</summary>
internal static class LearnSummary
{
    private const int MostRows = 20;
    private const string FilteredPid = "Kc (1 + 1/(Ti s) + Td s) / (1 + Tf s)";

    public static string Heading(LearnDocument result) =>
        $"{result.Scenario}: {result.Outcome.Word()}"
        + (result is { Settled: true, Outcome: LearningOutcome.Completed } ? " and settled" : "")
        + $" after {result.Iterations} iteration(s) of {result.Settings.Recipe.Word}, {result.Settings.Architecture.Word()}. "
        + $"{result.Transitions} transitions, {result.Dropped} dropped."
        + (result.SampleTime is null ? "" : $" The sample time is {Short(result.SampleTime)}.")
        + result.Network.Caveat;

    /// <summary>The operating point that the controller was learned for.</summary>
    public static TextTable Signals(Signals signals) =>
        TextTable.Of<Signal>(
            All(signals).Take(MostRows),
            new("Signal", signal => signal.Name),
            new("Unit", signal => signal.Unit ?? ""),
            new("Target", signal => Blank((signal as StateSignal)?.Target)),
            new("Trim", signal => Blank((signal as InputSignal)?.Trim)),
            new("Min", signal => Blank((signal as InputSignal)?.Min)),
            new("Max", signal => Blank((signal as InputSignal)?.Max))
        );

    public static string? SignalsCaption(Signals signals) =>
        All(signals).Count() is > MostRows and int count
            ? $"These are the first {MostRows} of {count} signals; the result holds them all."
            : null;

    public static TextTable Pid(PidSettings[] loops) =>
        TextTable.Of<PidSettings>(
            loops.Take(MostRows),
            new("Agent", loop => $"{loop.Agent}"),
            new("Kc", loop => Short(loop.Gain)),
            new("Ti", loop => Short(loop.IntegralTime)),
            new("Td", loop => Short(loop.DerivativeTime), loops.Any(loop => loop.DerivativeTime != 0)),
            new("Tf", loop => Short(loop.FilterTime), loops.Any(loop => loop.FilterTime != 0))
        );

    public static string PidCaption(PidSettings[] loops) =>
        (loops.Length > MostRows ? $"These are the first {MostRows} of {loops.Length} loops. " : "")
        + "Each of these controllers is "
        + (loops.All(loop => loop is { DerivativeTime: 0, FilterTime: 0 }) ? "Kc (1 + 1/(Ti s))" : FilteredPid)
        + " on the target less the reading.";

    public static bool UsesCritics(LearnDocument result) => result.Settings.Recipe != Recipe.Identified;

    public static TextTable Critics(LearnDocument result) =>
        TextTable.Of<(int Index, CriticExcitation Item)>(
            result.Excitation.Index().OrderBy(critic => critic.Item.Exploration).Take(MostRows).OrderBy(critic => critic.Index),
            new("Critic", critic => $"{critic.Index}"),
            new("Features", critic => $"{critic.Item.Features}"),
            new("Samples a feature", critic => Short((double)result.Transitions / critic.Item.Features)),
            new("Least exploration", critic => Short(100 * critic.Item.Exploration) + "%"),
            new("Rank", critic => critic.Item.HasFullRank ? "full" : "short")
        );

    public static string CriticsCaption(LearnDocument result) =>
        (result.Excitation.Length > MostRows ? $"These are the {MostRows} least explored critics. " : "")
        + "Exploration is the share of an input's RMS that the critic's other signals do not explain.";

    private static IEnumerable<Signal> All(Signals signals) =>
        signals.Agents.SelectMany(agent => agent.States.Concat<Signal>(agent.Inputs));

    private static string Blank(double? number) => number is null ? "" : Short(number);
}
