using MalspiGen.Generator.Diagnostics;
using MalspiGen.Generator.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace MalspiGen.Generator.Parsing;

/// <summary>Turns the attributes of a class, of all its parts and of its bases into a <see cref="Declaration"/>.</summary>
internal sealed class AttributeReader(Compilation compilation, Sites sites, CancellationToken cancellation)
{
    private bool isUnfinished;

    public static (Declaration Declaration, Sites Sites) Read(
        INamedTypeSymbol type,
        Compilation compilation,
        CancellationToken cancellation
    )
    {
        var sites = new Sites(type.Locations[0]);
        var bare = ClassReader.Read(type, compilation, sites, cancellation);
        return (new AttributeReader(compilation, sites, cancellation).AddAttributes(bare, type), sites);
    }

    public static bool IsScenario(INamedTypeSymbol type) =>
        type.GetAttributes().Any(attribute => KindOf(attribute) == "Scenario");

    /// <summary>The short name of one of our attributes, or null for any other.</summary>
    public static string? KindOf(AttributeData attribute) =>
        ClassReader.IsOurs(attribute.AttributeClass)
        && attribute.AttributeClass!.Name
            is "ScenarioAttribute"
                or "AgentAttribute"
                or "TopologyAttribute"
                or "EdgeAttribute"
                or "EdgeListAttribute"
            ? attribute.AttributeClass.Name[..^"Attribute".Length]
            : null;

    private Declaration AddAttributes(Declaration declaration, INamedTypeSymbol type)
    {
        ScenarioArguments? scenario = null;
        List<AgentArguments> agents = [];
        List<TopologyArguments> topologies = [];
        List<EdgeArguments> edges = [];
        List<EdgeListArguments> lists = [];
        List<Problem> problems = [.. declaration.Problems];
        int depth = 0;
        for (var current = type; current is not null; current = current.BaseType, depth++)
        {
            foreach (var attribute in current.GetAttributes())
            {
                string? kind = KindOf(attribute);
                if (kind is not null && (kind != "Scenario" || depth == 0))
                {
                    problems.AddRange(UnknownValues(attribute));
                }

                switch (kind)
                {
                    case "Scenario" when depth == 0:
                        scenario ??= ReadScenario(attribute);
                        break;
                    case "Agent":
                        agents.Add(ReadAgent(attribute, depth));
                        break;
                    case "Topology":
                        topologies.Add(ReadTopology(attribute));
                        break;
                    case "Edge":
                        edges.Add(ReadEdge(attribute));
                        break;
                    case "EdgeList":
                        lists.Add(ReadEdgeList(attribute, current.ContainingAssembly));
                        break;
                }
            }
        }

        return declaration with
        {
            Scenario = isUnfinished ? null : scenario,
            Problems = new(problems),
            Agents = new(agents),
            Topologies = new(topologies),
            Edges = new(edges),
            EdgeLists = new(lists),
        };
    }

    /// <summary>No generator sees another's output, so the compiler may accept an argument that has no value here.</summary>
    private IEnumerable<Problem> UnknownValues(AttributeData attribute)
    {
        var written = Syntax(attribute);
        var bound = attribute.ConstructorArguments.Concat(attribute.NamedArguments.Select(pair => pair.Value));
        if (bound.Count(constant => IsScalar(constant) && !constant.IsNull) >= written.Count)
        {
            return [];
        }

        var model = compilation.GetSemanticModel(written[0].SyntaxTree);
        return written
            .Where(argument => !argument.ContainsDiagnostics)
            .Where(argument => !model.GetConstantValue(argument.Expression, cancellation).HasValue)
            .Select(argument => Problem.At(sites.Add(argument.GetLocation()), Rules.UnknownValue, argument.Expression));
    }

    private ScenarioArguments ReadScenario(AttributeData data) =>
        new(Positional(data, 0), Positional(data, 1), Positional(data, 2), Named(data, "Hops"), Memory(data));

    private AgentArguments ReadAgent(AttributeData data, int depth) =>
        new(Positional(data, 0), Named(data, "States"), Named(data, "Inputs"), Memory(data), depth);

    private TopologyArguments ReadTopology(AttributeData data) =>
        new(Positional(data, 0), Positional(data, 1), Named(data, "Direction"), Named(data, "Columns"), Named(data, "Branching"));

    private EdgeArguments ReadEdge(AttributeData data) =>
        new(Positional(data, 0), Positional(data, 1), Positional(data, 2), Named(data, "Direction"));

    private EdgeListArguments ReadEdgeList(AttributeData data, IAssemblySymbol owner)
    {
        string? file = Constant(data, 1) as string;
        var coupling = Positional(data, 0);
        EdgeListArguments list = new(coupling, file, SiteOf(data, 1), Named(data, "Direction"), Named(data, "FirstAgent"));
        return SymbolEqualityComparer.Default.Equals(owner, compilation.Assembly)
            ? list
            : list with { Library = owner.Name, Matches = new(EdgeFiles.CompiledInto(owner, list)) };
    }

    private MemoryArguments Memory(AttributeData attribute) =>
        new(Named(attribute, "PastStates"), Named(attribute, "PastInputs"), Named(attribute, "Integrators"));

    private object? Constant(AttributeData attribute, int position)
    {
        bool isBound = position < attribute.ConstructorArguments.Length && IsScalar(attribute.ConstructorArguments[position]);
        isUnfinished |= !isBound;
        return isBound ? attribute.ConstructorArguments[position].Value : null;
    }

    private static bool IsScalar(TypedConstant constant) =>
        constant.Kind is TypedConstantKind.Primitive or TypedConstantKind.Enum;

    private Argument Positional(AttributeData attribute, int position) =>
        new(Integer(Constant(attribute, position)), SiteOf(attribute, position));

    private Argument? Named(AttributeData attribute, string name)
    {
        foreach (var pair in attribute.NamedArguments.Where(pair => pair.Key == name))
        {
            var syntax = Syntax(attribute).FirstOrDefault(argument => argument.NameEquals?.Name.Identifier.ValueText == name);
            return new Argument(Integer(IsScalar(pair.Value) ? pair.Value.Value : null), sites.Add(syntax?.GetLocation()));
        }

        return null;
    }

    private int Integer(object? constant)
    {
        isUnfinished |= constant is not int;
        return constant as int? ?? 0;
    }

    /// <summary>Finds the argument for a parameter, which may be given by name in any order.</summary>
    private int SiteOf(AttributeData attribute, int position)
    {
        string? name = attribute.AttributeConstructor?.Parameters.ElementAtOrDefault(position)?.Name;
        var arguments = Syntax(attribute);
        var syntax = arguments.FirstOrDefault(argument =>
            argument.NameColon is { } colon && colon.Name.Identifier.ValueText == name
        ) ?? arguments.ElementAtOrDefault(position);
        return sites.Add(syntax?.GetLocation());
    }

    // In an editor a referenced project has syntax too, but no diagnostic may point into it.
    private SeparatedSyntaxList<AttributeArgumentSyntax> Syntax(AttributeData attribute) =>
        attribute.ApplicationSyntaxReference is { } source && compilation.ContainsSyntaxTree(source.SyntaxTree)
            ? (source.GetSyntax(cancellation) as AttributeSyntax)?.ArgumentList?.Arguments ?? default
            : default;
}
