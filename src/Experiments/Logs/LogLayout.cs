using MalspiGen.Experiments.Text;

namespace MalspiGen.Experiments.Logs;

/// <summary>Where a log keeps one signal.</summary>
/// <param name="Name">The signal's name, which is also its column's unless one of the others is given.</param>
/// <param name="Header">The column's name in the header, if it differs.</param>
/// <param name="Number">The column's number, from 1. It serves a file with no header too.</param>
internal sealed record LogColumn(string Name, string? Header = null, int? Number = null)
{
    /// <summary>The name to look for in a header.</summary>
    public string Heading => Header ?? Name;
}

/// <summary>What to read from a log, or write to one.</summary>
/// <param name="States">The network's states, in order.</param>
/// <param name="Inputs">The network's inputs, in order.</param>
/// <param name="CostCount">How many cost columns c0, c1, ... there are: one for each agent, or 0 for none.</param>
internal sealed record LogLayout(IReadOnlyList<LogColumn> States, IReadOnlyList<LogColumn> Inputs, int CostCount)
{
    /// <summary>The time column; null to find it, and one with an empty name to take no column for a clock.</summary>
    public LogColumn? Time { get; init; }

    public bool IsUntimed => Time is { Heading: "", Number: null };

    /// <summary>The time column that a log must have, if there is one.</summary>
    public LogColumn? NamedTime => IsUntimed ? null : Time;

    /// <summary>The time from one transition to the next; null for the log's own period.</summary>
    public double? SampleTime { get; init; }

    /// <summary>Whether a row's states already show its inputs, so that a transition takes those of its second row.</summary>
    public bool InputsActBefore { get; init; }

    /// <summary>The states, then the inputs, then the costs.</summary>
    public LogColumn[] Signals() =>
        [.. States, .. Inputs, .. Enumerable.Range(0, CostCount).Select(agent => new LogColumn($"c{agent}"))];

    /// <summary>The signals, and then the time column if one is named.</summary>
    public LogColumn[] Columns() => NamedTime is { } time ? [.. Signals(), time] : Signals();

    /// <summary>Whether a transition takes this one of <see cref="Signals"/> from its second row.</summary>
    public bool IsFromNextRow(int signal) => InputsActBefore && signal >= States.Count && signal < States.Count + Inputs.Count;

    /// <summary>Throws if a column's number is out of range, or is given twice.</summary>
    public static void RequireDistinctNumbers(IEnumerable<LogColumn> columns)
    {
        HashSet<int?> seen = [];
        foreach (var column in columns.Where(column => column.Number is not null))
        {
            string start = $"{UserText.Excerpt(column.Name)} is given column {column.Number}";
            if (column.Number is < 1 or > LogHeader.MostColumns)
            {
                throw new InvalidInputException($"{start}, but columns are numbered from 1 to {LogHeader.MostColumns}.");
            }

            if (!seen.Add(column.Number))
            {
                throw new InvalidInputException($"{start}, which another signal has too.");
            }
        }
    }

    /// <summary>The columns x{agent}_{k}, u{agent}_{k} and c{agent}.</summary>
    public static LogLayout For(Network network)
    {
        return new(Columns('x', network.States), Columns('u', network.Inputs), network.AgentCount);

        LogColumn[] Columns(char letter, Func<int, int> count) =>
            [
                .. from agent in Enumerable.Range(0, network.AgentCount)
                from k in Enumerable.Range(0, count(agent))
                select new LogColumn($"{letter}{agent}_{k}"),
            ];
    }
}
