using System.Text.RegularExpressions;
using MalspiGen.Generator.Diagnostics;
using MalspiGen.Generator.Model;
using MalspiGen.Generator.Parsing;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;

namespace MalspiGen.Generator.GraphFiles;

/// <summary>The file of an [EdgeList]: its format, its agents' numbers, and its errors.</summary>
/// <remarks>The readers are written here because a generator can load no CSV or Graphviz library.</remarks>
internal sealed class GraphFile(EdgeFile file, int firstAgent, int agentCount, List<Problem> problems)
{
    private const int MostProblems = 10;
    private const int LongestExcerpt = 40;

    private static readonly Regex Xml = new(@"\A\s*<(\?xml|!--|!DOCTYPE|(\w+:)?graphml|gexf)", RegexOptions.CultureInvariant);

    // What a program printed for a terminal keeps its colours when it is saved, and they would hide a header's words.
    private static readonly Regex ColourCode = new(@"\e\[[0-9;:]*[mK]|\e\(B", RegexOptions.CultureInvariant);

    // Most of these have lines of two numbers that are no edges, so they must not pass for an edge list.
    private static readonly (string Name, string Mark)[] OtherFormats =
    [
        ("a Matrix Market file", @"\A%%MatrixMarket"),
        ("a Pajek file", @"^\*vertices\s+\d"),
        ("a GML file", @"^graph\s*\["),
        ("a GDF file", @"\Anodedef>"),
        ("a UCINET file", @"\Adl\s+n\s*="),
        ("a JSON file", @"\A\s*(\{\s*""|\[\s*[\[{])"),
        ("a workbook or an archive", @"\A(PK\x03\x04|\x1F)"),
    ];

    // Only its name tells such a file from an edge list.
    private static readonly (string Name, string Extension)[] UnmarkedFormats =
    [
        ("in the Trivial Graph Format", ".tgf"),
        ("an adjacency list", ".adjlist"),
    ];

    private readonly string content = Plain(file.Text!);
    private TextLineCollection? lines;
    private int reported;

    /// <summary>The number that the file gives to agent 0.</summary>
    public int FirstAgent => firstAgent;

    public int AgentCount => agentCount;

    public TextLineCollection Lines => lines ??= SourceText.From(content).Lines;

    public bool HasProblems => reported > 0;

    public bool HasTooManyProblems => reported >= MostProblems;

    /// <summary>A warning that the file could also mean another graph than the one that was read.</summary>
    public Problem? Warning { get; private set; }

    /// <summary>The files that a class names in this project. Their errors are left for its scenario to report.</summary>
    public static IEnumerable<(EdgeListArguments List, GraphFile File)> AllOf(Declaration declaration)
    {
        // An abstract base has no size yet.
        int agents = declaration.Scenario?.Agents.Value ?? Limits.Agents;
        foreach (var list in declaration.EdgeLists)
        {
            if (list is { File: not null, Matches: [{ Path: not null, Text: not null } file] })
            {
                yield return (list, new(file, list.FirstAgent?.Value ?? 0, agents, []));
            }
        }
    }

    public static string Excerpt(string text) =>
        string.Concat(text.Take(LongestExcerpt).Select(letter => char.IsControl(letter) ? ' ' : letter));

    /// <summary>The edges, between agents counted from 0. They mean nothing if a problem was added.</summary>
    public List<(int From, int To)> Read()
    {
        try
        {
            if (Xml.IsMatch(content))
            {
                return GraphMLReader.Read(this, content).NumberedEdges();
            }

            if (DotReader.Recognizes(content))
            {
                return DotReader.Read(this, content).NumberedEdges();
            }

            RefuseOtherFormats();
            return EdgeListReader.Read(this);
        }
        catch (GraphFileException fault)
        {
            Report(fault.Line, Rules.BadEdgeList, fault.Message);
            return [];
        }
    }

    public bool IsAgent(int? number) => number >= firstAgent && number - firstAgent < agentCount;

    /// <summary>The agent that a number on a line stands for, when the file counts from <paramref name="first"/>.</summary>
    public int? Agent(int line, int number, int first)
    {
        if (number >= first && number - first < agentCount)
        {
            return number - first;
        }

        Report(line, Rules.AgentOutOfRange, number, first, first + agentCount - 1);
        return null;
    }

    /// <summary>Reports an error on a line, counted from 0.</summary>
    public void Report(int line, DiagnosticDescriptor rule, params object[] arguments)
    {
        reported++;
        problems.Add(Locate(line, Problem.At(Sites.ClassName, rule, arguments)));
    }

    /// <summary>Keeps the first doubt as the warning.</summary>
    public void Doubt(int line, string message) =>
        Warning ??= Locate(line, Problem.At(Sites.ClassName, Rules.AmbiguousEdgeList, message));

    // UTF-16 without a byte-order mark reaches us with a NUL beside each character.
    private static string Plain(string text) =>
        ColourCode.Replace(text.Replace("\0", ""), "").Replace('\u00A0', ' ').TrimStart('\uFEFF').TrimEnd('\x1A');

    // Edges that a library holds have no file to point to.
    private Problem Locate(int line, Problem problem)
    {
        var place = Lines[Math.Min(line, Lines.Count - 1)];
        return file.Path is null ? problem : problem with { Line = new(file.Path, place.LineNumber, place.Span) };
    }

    private void RefuseOtherFormats()
    {
        const RegexOptions Options = RegexOptions.Multiline | RegexOptions.IgnoreCase | RegexOptions.CultureInvariant;
        string start = content[..Math.Min(content.Length, 2000)];
        string? other =
            Array.Find(OtherFormats, format => Regex.IsMatch(start, format.Mark, Options)).Name
            ?? Array.Find(UnmarkedFormats, format => HasExtension(format.Extension)).Name;
        if (other is not null)
        {
            throw new GraphFileException(0, $"This is {other}; save the graph as an edge list in text, as GraphML or as DOT");
        }

        if (HasExtension(".graphml"))
        {
            throw new GraphFileException(0, "This is not GraphML, which starts with '<?xml' or '<graphml'; save the graph again");
        }

        if (HasExtension(".dot") || HasExtension(".gv"))
        {
            throw new GraphFileException(0, "This is not DOT, which starts with 'digraph {' or 'graph {'; save the graph again");
        }
    }

    private bool HasExtension(string extension) => file.Path?.EndsWith(extension, StringComparison.OrdinalIgnoreCase) == true;
}

/// <summary>A fault on a line, counted from 0, after which nothing more of a file can be read.</summary>
internal sealed class GraphFileException(int line, string message) : Exception(message)
{
    public int Line => line;
}
