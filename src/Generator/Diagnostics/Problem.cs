using System.Collections.Immutable;
using System.Globalization;
using MalspiGen.Generator.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;

namespace MalspiGen.Generator.Diagnostics;

/// <summary>A diagnostic in a form that can be cached: its place is a site's number, or a line of a file.</summary>
internal sealed record Problem(DiagnosticDescriptor Rule, int Site, EquatableArray<string> Arguments)
{
    public FileLine? Line { get; init; }

    public Remedy? Remedy { get; init; }

    public bool IsError => Rule.DefaultSeverity == DiagnosticSeverity.Error;

    public static Problem At(int site, DiagnosticDescriptor rule, params object[] arguments) =>
        new(rule, site, new(arguments.Select(argument => Convert.ToString(argument, CultureInfo.InvariantCulture))));

    public Diagnostic ToDiagnostic(IReadOnlyList<Location> sites)
    {
        var location = Line is { } line
            ? Location.Create(line.Path, line.Span, new(new(line.Index, 0), new(line.Index, line.Span.Length)))
            : sites[Site];
        var properties = ImmutableDictionary<string, string?>.Empty;
        if (Remedy is { } remedy)
        {
            properties = properties.Add(nameof(Remedy), remedy.ToString());
        }

        return Diagnostic.Create(Rule, location, properties, [.. Arguments]);
    }
}

/// <summary>A line of an additional file, counted from 0.</summary>
internal sealed record FileLine(string Path, int Index, TextSpan Span);
