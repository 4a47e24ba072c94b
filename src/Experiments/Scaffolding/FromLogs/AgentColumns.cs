using System.Globalization;
using System.Text.RegularExpressions;
using MalspiGen.Experiments.Logs;
using MalspiGen.Experiments.Text;

namespace MalspiGen.Experiments.Scaffolding.FromLogs;

/// <summary>The columns of a log that are one agent's.</summary>
internal sealed partial record AgentColumns(LogColumn[] States, LogColumn[] Inputs)
{
    /// <summary>
    /// Reads "STATES:INPUTS". Commas part the names, a backslash escapes a mark, and a number counts columns from 1.
    /// </summary>
    public static AgentColumns Parse(string text, int agent)
    {
        string[] sides = Colon().Split(text);
        if (sides.Length != 2 || Names(sides[0]) is [] || sides.SelectMany(Names).Contains(""))
        {
            throw new InvalidInputException(
                $"--agent is '{text}', but it must be STATES:INPUTS with at least one state, as in \"Level,Flow:Valve\". "
                    + @"Write \, or \: for those marks inside a name."
            );
        }

        return new(Columns(sides[0], DefaultNames.State), Columns(sides[1], DefaultNames.Input));

        static string[] Names(string side) =>
            string.IsNullOrWhiteSpace(side) ? [] : [.. Comma().Split(side).Select(name => Escape().Replace(name, "$1").Trim())];

        LogColumn[] Columns(string side, Func<int, int, string> nameOf) =>
            [.. Names(side).Select((name, k) => Column(name, nameOf(agent, k)))];
    }

    /// <summary>An agent that is one reading, with no input.</summary>
    public static AgentColumns Measured(string column, int agent) =>
        string.IsNullOrWhiteSpace(column)
            ? throw new InvalidInputException("--disturbance needs a column's name or number.")
            : new([Column(column.Trim(), DefaultNames.State(agent, 0))], []);

    /// <summary>A column by its name, or by its number from 1 under the fallback's name.</summary>
    public static LogColumn Column(string text, string fallback) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int number)
            ? new(fallback, Number: number)
            : new(text);

    /// <summary>Groups the columns named like x0_0 and u0_0. Those that are skipped will be reported as missing.</summary>
    public static AgentColumns[] FromStandardNames(LimitedReader text)
    {
        string[] names = HeaderSearch.Guess(text);
        var standard = names.Select(name => StandardName().Match(ColumnNames.Bare(name))).Where(match => match.Success).ToList();
        if (!standard.Exists(match => match.Groups[1].Value == "x"))
        {
            throw new InvalidInputException(HowToGroup(names));
        }

        int agents = standard.Max(match => Number(match, 2)) + 1;
        var counts = standard.ToLookup(match => (match.Groups[1].Value, Number(match, 2)), match => Number(match, 3) + 1);
        return
        [
            .. Enumerable
                .Range(0, agents)
                .Select(agent => new AgentColumns(
                    Columns(counts[("x", agent)].DefaultIfEmpty(1).Max(), k => DefaultNames.State(agent, k)),
                    Columns(counts[("u", agent)].DefaultIfEmpty(0).Max(), k => DefaultNames.Input(agent, k))
                )),
        ];

        static int Number(Match match, int group) => int.Parse(match.Groups[group].ValueSpan, CultureInfo.InvariantCulture);

        static LogColumn[] Columns(int count, Func<int, string> nameOf) =>
            [.. Enumerable.Range(0, count).Select(k => new LogColumn(nameOf(k)))];
    }

    private static string HowToGroup(string[] names)
    {
        const int Listed = 30;
        const string Start = "Say which columns are each agent's states and inputs, with one --agent \"STATES:INPUTS\" for each.";
        string[] named = [.. names.Where(name => name.Length > 0).Select(name => UserText.Excerpt(name))];
        string rest = named.Length > Listed ? $" and {named.Length - Listed} more" : "";

        // A column's place does not tell a sensor from an input, so the example names none of the log's own.
        return named.Length > 1
            ? $"{Start} Its columns are {string.Join(", ", named.Take(Listed).Select(name => $"'{name}'"))}{rest}. "
                + "What is measured goes before the colon, and what a controller may set after it, as in "
                + "--agent \"Level,Flow:Valve\"."
            : $"{Start} It has no header, so give column numbers from 1, as in --agent 2,3:4.";
    }

    [GeneratedRegex(@"(?<!\\):")]
    private static partial Regex Colon();

    [GeneratedRegex(@"(?<!\\),")]
    private static partial Regex Comma();

    [GeneratedRegex(@"\\([,:])")]
    private static partial Regex Escape();

    [GeneratedRegex("^([xu])([0-9]{1,4})_([0-9]{1,3})$")]
    private static partial Regex StandardName();
}
