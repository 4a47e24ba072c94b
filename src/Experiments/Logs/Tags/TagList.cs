namespace MalspiGen.Experiments.Logs;

/// <summary>Numbers the tags of a log in long form as they come, and tells which of them are worth parsing.</summary>
internal sealed class TagList(IEnumerable<LogColumn> signals)
{
    private readonly HashSet<string> wanted = [.. signals.Select(signal => ColumnNames.Bare(signal.Heading))];
    private readonly OrderedDictionary<string, bool> tags = [];

    // Each spelling as it stands in the file, so that a row costs one look-up.
    private readonly Dictionary<string, int?> spellings = [];

    /// <summary>Every tag so far, by its number.</summary>
    public string[] Names => [.. tags.Keys];

    /// <summary>Whether it is a signal's name, case and units aside. Which tag matches best is known only at the end.</summary>
    public bool MayMatch(ReadOnlySpan<char> tag) => wanted.Contains(ColumnNames.Bare(tag));

    /// <summary>The tag's number; null if it cannot be a signal's.</summary>
    public int? Add(ReadOnlySpan<char> tag)
    {
        var known = spellings.GetAlternateLookup<ReadOnlySpan<char>>();
        if (!known.TryGetValue(tag, out int? number))
        {
            string name = ColumnNames.Tidy(tag.ToString());
            tags.TryAdd(name, MayMatch(name));
            number = tags[name] ? tags.IndexOf(name) : null;
            known[tag] = number;
        }

        return number;
    }
}
