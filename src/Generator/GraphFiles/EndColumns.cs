using System.Text.RegularExpressions;

namespace MalspiGen.Generator.GraphFiles;

/// <summary>The columns whose headings name the source and the target of an edge.</summary>
internal sealed record EndColumns(List<int> Sources, List<int> Targets)
{
    private const int LongestHeading = 100;
    private const RegexOptions Options = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant;
    private const string Source = "from|source|src";
    private const string Target = "to|target|dst|destination";
    private const string Node = "(node|vertex|bus|agent|id|index|idx|number|num|no|nr)";

    private static readonly Regex Punctuation = new(@"[\W_]", Options);

    private static readonly Regex[] SourceHeadings = Headings(Source, "fbus|EndNodes1");
    private static readonly Regex[] TargetHeadings = Headings(Target, $"dest{Node}*|tbus|EndNodes2");
    private static readonly Regex SourceWord = new($"{Source}|origin|start|sender", Options);
    private static readonly Regex TargetWord = new($"{Target}|dest|end|receiver", Options);

    private bool HasBoth => Sources.Count > 0 && Targets.Count > 0;

    /// <summary>If no two headings make a pair, the result holds a plain one that stands alone.</summary>
    public static EndColumns Find(List<string> cells)
    {
        var names = cells.ConvertAll(cell => IsProse(cell) ? "" : Punctuation.Replace(cell, ""));
        var sources = Array.ConvertAll(SourceHeadings, Matching);
        var targets = Array.ConvertAll(TargetHeadings, Matching);

        // Headings of one kind come first, so that 'from' and 'to' win over a 'from_bus' and a 'to_bus' beside them.
        EndColumns plain = new(sources[0], targets[0]);
        EndColumns[] pairs = [plain, new(sources[1], targets[1]), new(sources[0], targets[1]), new(sources[1], targets[0])];
        return Array.Find(pairs, ends => ends.HasBoth) ?? ReversedPair(names) ?? plain;

        List<int> Matching(Regex heading) => [.. Enumerable.Range(0, names.Count).Where(at => heading.IsMatch(names[at]))];
    }

    // A cell such as 'Source:' labels a line of a title.
    private static bool IsProse(string cell) => cell.Length > LongestHeading || cell.EndsWith(":", StringComparison.Ordinal);

    /// <summary>The first two columns are the ends anyway, so any two like 'to_room' and 'from_room' can turn them.</summary>
    private static EndColumns? ReversedPair(List<string> names) =>
        names is [var first, var second, ..] && Remainders(first, TargetWord).Intersect(Remainders(second, SourceWord)).Any()
            ? new([1], [0])
            : null;

    private static IEnumerable<string> Remainders(string name, Regex word) =>
        word.Matches(name).Cast<Match>().Select(found => name.Remove(found.Index, found.Length).ToUpperInvariant());

    /// <summary>The plain words, and those beside a word for a node. The others are MATPOWER's and MATLAB's.</summary>
    private static Regex[] Headings(string words, string others) =>
        [new($@"\A({words})\z", Options), new($@"\A({Node}*({words}){Node}+|{Node}+({words})|{others})\z", Options)];
}
