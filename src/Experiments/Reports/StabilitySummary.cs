using MalspiGen.Experiments.Results;
using MalspiGen.Experiments.Text;
using static MalspiGen.Experiments.Text.Figures;

namespace MalspiGen.Experiments.Reports;

/// <summary>The model's tests and the gain's margins, in words and as tables.</summary>
internal static class StabilitySummary
{
    private const int MostAgents = 10;

    private const string TestsLegend =
        "The residuals' correlations with their own past and with past inputs are in standard errors, as is the difference "
        + "between the two halves' models. The held-out error is one step's, in variances of the noise, and fails only if the "
        + "halves clearly differ too.";

    private const string MarginsLegend =
        "On the fitted model, the loop stays stable while any one input is multiplied by a factor within its gain margins, or "
        + "is late by less than its delay margin. Ms is the peak sensitivity: the most that feedback amplifies a disturbance.";

    /// <summary>Agents that failed come first, and then those with the strongest correlations.</summary>
    public static TextTable Tests(StoredTests tests)
    {
        var worstFirst = Enumerable
            .Range(0, tests.Order.Length)
            .OrderBy(agent => tests.Passed[agent])
            .ThenByDescending(agent => Math.Max(tests.Autocorrelation[agent] ?? 0, tests.InputCorrelation[agent] ?? 0));
        return TextTable.Of<int>(
            worstFirst.Take(MostAgents).Order(),
            new("Agent", agent => $"{agent}"),
            new("Steps back", agent => $"{(tests.Reach ?? tests.Order)[agent]}"),
            new("Tests", agent => tests.Passed[agent] ? "passed" : "failed"),
            new("Own past", agent => Score(tests.Autocorrelation[agent])),
            new("Past inputs", agent => Score(tests.InputCorrelation[agent])),
            new("Held-out error", agent => Score(tests.HeldOutRatio[agent])),
            new("Halves differ", agent => Score(tests.Disagreement[agent]))
        );

        static string Score(double? value) => value is { } score ? Fixed(score, 2) : "–";
    }

    public static string TestsCaption(StoredTests tests) =>
        (tests.Order.Length > MostAgents ? $"These are the worst {MostAgents} of {tests.Order.Length} agents. " : "")
        + TestsLegend;

    /// <summary>The agents that come first by any of the three margins.</summary>
    public static TextTable Margins(StoredMargins margins, StoredNetwork network, double? sampleTime)
    {
        int[] agents = [.. Enumerable.Range(0, margins.Delay.Length).Where(agent => network.Agents[agent].Inputs > 0)];
        var narrowestFirst = Enumerable
            .Zip(
                agents.OrderBy(agent => margins.UpperGain[agent] ?? double.PositiveInfinity),
                agents.OrderBy(agent => margins.Delay[agent] ?? double.PositiveInfinity),
                agents.OrderByDescending(agent => margins.LowerGain[agent])
            )
            .SelectMany(rank => new[] { rank.First, rank.Second, rank.Third });
        return TextTable.Of<int>(
            narrowestFirst.Distinct().Take(MostAgents).Order(),
            new("Agent", agent => $"{agent}"),
            new("Ms", agent => Fixed(margins.Sensitivity?[agent] ?? 0, 2), margins.Sensitivity is not null),
            new("Gain margins", agent => Range(margins.LowerGain[agent], margins.UpperGain[agent])),
            new("Delay margin, steps", agent => Unlimited(margins.Delay[agent])),
            new("In time", agent => Unlimited(margins.Delay[agent] * sampleTime), sampleTime is not null)
        );
    }

    public static string MarginsCaption(StoredNetwork network) =>
        network.Agents.Count(agent => agent.Inputs > 0) is > MostAgents and int count
            ? $"These are the narrowest {MostAgents} of {count} agents. {MarginsLegend}"
            : MarginsLegend;

    /// <summary>The factors that every input of every gain can take.</summary>
    public static string NarrowestGain(IEnumerable<StoredMargins> all) =>
        Range(all.SelectMany(margins => margins.LowerGain).Append(0).Max(), all.SelectMany(margins => margins.UpperGain).Min());

    /// <summary>The steps of delay that every input of every gain can take.</summary>
    public static string NarrowestDelay(IEnumerable<StoredMargins> all) =>
        Unlimited(all.SelectMany(margins => margins.Delay).Min());

    private static string Range(double lower, double? upper) => $"{Short(lower)} to {Unlimited(upper)}";

    private static string Unlimited(double? margin) => Short(margin ?? double.PositiveInfinity);
}
