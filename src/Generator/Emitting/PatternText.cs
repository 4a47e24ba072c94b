using System.Globalization;
using System.Text;
using MalspiGen.Generator.Graphs;
using MalspiGen.Generator.Planning;

namespace MalspiGen.Generator.Emitting;

/// <summary>Words a pattern as one line, which people read and the runtime's TableReader parses.</summary>
internal static class PatternText
{
    private static readonly string[] SetNames = ["state", "observation", "cost", "value", "gradient", "direct"];

    /// <summary>Gives "agent 2k+1 for k = 0..49 (3 states, 2 inputs): state {2k..2k+2}, ...". Long sets can be cut.</summary>
    public static string Line(AgentPattern pattern, AgentSizes sizes, int mostRanges = int.MaxValue)
    {
        var line = new StringBuilder("agent ").Append(pattern.Agent.Text());
        if (pattern.Count > 1)
        {
            line.Append($" for k = {Digits(pattern.FirstK)}..{Digits(pattern.FirstK + pattern.Count - 1)}");
        }

        line.Append($" ({Sizes(sizes, pattern.FirstAgent)}):");
        for (int kind = 0; kind < SetNames.Length; kind++)
        {
            line.Append(kind == 0 ? " " : ", ").Append(SetNames[kind]).Append(" {");
            AppendRanges(line, pattern.Sets[kind], mostRanges);
            line.Append('}');
        }

        return line.ToString();
    }

    public static string Counted(long count, string noun) => $"{Digits(count)} {noun}{(count == 1 ? "" : "s")}";

    public static string Digits(long number) => number.ToString(CultureInfo.InvariantCulture);

    private static string Sizes(AgentSizes sizes, int agent) =>
        $"{Counted(sizes.States[agent], "state")}, {Counted(sizes.Inputs[agent], "input")}"
        + Memory(sizes.PastStates[agent], "past state")
        + Memory(sizes.PastInputs[agent], "past input")
        + Memory(sizes.Integrators[agent], "integrator");

    private static string Memory(int count, string noun) => count == 0 ? "" : ", " + Counted(count, noun);

    private static void AppendRanges(StringBuilder line, AgentRange[] ranges, int most)
    {
        for (int index = 0; index < Math.Min(ranges.Length, most); index++)
        {
            var (first, last) = ranges[index];
            line.Append(index == 0 ? "" : ", ").Append(first.Text());
            if (last != first)
            {
                bool isPair = last == first with { Offset = first.Offset + 1 };
                line.Append(isPair ? ", " : "..").Append(last.Text());
            }
        }

        if (ranges.Length > most)
        {
            line.Append(", …");
        }
    }

    private static string Text(this Affine number)
    {
        if (number.Slope == 0)
        {
            return Digits(number.Offset);
        }

        string term = number.Slope switch
        {
            1 => "k",
            -1 => "-k",
            _ => Digits(number.Slope) + "k",
        };
        return term + number.Offset.ToString("+0;-0;''", CultureInfo.InvariantCulture);
    }
}
