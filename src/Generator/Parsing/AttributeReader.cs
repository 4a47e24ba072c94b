using MalspiGen.Generator.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace MalspiGen.Generator.Parsing;

/// <summary>Turns the attributes of a class, of all its parts and of its bases into a <see cref="Declaration"/>.</summary>
internal sealed class AttributeReader(Sites sites, CancellationToken cancellation)
{
    private bool unfinished;

    public static (Declaration Declaration, Sites Sites) Read(
        INamedTypeSymbol type,
        Compilation compilation,
        CancellationToken cancellation
    )
    {
        var sites = new Sites(type.Locations[0]);
        var bare = ClassReader.Read(type, compilation, sites, cancellation);
        return (new AttributeReader(sites, cancellation).AddAttributes(bare, type), sites);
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
        int depth = 0;
        for (var current = type; current is not null; current = current.BaseType, depth++)
        {
            foreach (var a in current.GetAttributes())
            {
                switch (KindOf(a))
                {
                    case "Scenario" when depth == 0:
                        scenario ??= new(Positional(a, 0), Positional(a, 1), Positional(a, 2), Named(a, "Hops"), Memory(a));
                        break;
                    case "Agent":
                        agents.Add(new(Positional(a, 0), Named(a, "States"), Named(a, "Inputs"), Memory(a), depth));
                        break;
                    case "Topology":
                        topologies.Add(
                            new(
                                Positional(a, 0),
                                Positional(a, 1),
                                Named(a, "Direction"),
                                Named(a, "Columns"),
                                Named(a, "Branching")
                            )
                        );
                        break;
                    case "Edge":
                        edges.Add(new(Positional(a, 0), Positional(a, 1), Positional(a, 2), Named(a, "Direction")));
                        break;
                    case "EdgeList":
                        lists.Add(
                            new(
                                Positional(a, 0),
                                Constant(a, 1) as string,
                                SiteOf(a, 1),
                                Named(a, "Direction"),
                                Named(a, "FirstAgent")
                            )
                        );
                        break;
                }
            }
        }

        return declaration with
        {
            Scenario = unfinished ? null : scenario,
            Agents = new(agents),
            Topologies = new(topologies),
            Edges = new(edges),
            EdgeLists = new(lists),
        };
    }

    private MemoryArguments Memory(AttributeData attribute) =>
        new(Named(attribute, "PastStates"), Named(attribute, "PastInputs"), Named(attribute, "Integrators"));

    private object? Constant(AttributeData attribute, int position)
    {
        bool bound = position < attribute.ConstructorArguments.Length && IsScalar(attribute.ConstructorArguments[position]);
        unfinished |= !bound;
        return bound ? attribute.ConstructorArguments[position].Value : null;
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
        unfinished |= constant is not int;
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

    private SeparatedSyntaxList<AttributeArgumentSyntax> Syntax(AttributeData attribute) =>
        (attribute.ApplicationSyntaxReference?.GetSyntax(cancellation) as AttributeSyntax)?.ArgumentList?.Arguments ?? default;
}
