using MalspiGen.Generator.Model;
using MalspiGen.Generator.Planning;
using static MalspiGen.Generator.Emitting.PatternText;

namespace MalspiGen.Generator.Emitting;

/// <summary>Writes what an editor shows on hovering over a scenario. Its own file keeps prose out of snapshots.</summary>
internal sealed class DocumentationEmitter
{
    private const int MostLines = 12;
    private const int MostRanges = 8;

    private readonly ScenarioPlan plan;
    private readonly int[] criticStates;
    private readonly long[] indirectFeatures;
    private readonly long[] directFeatures;

    private DocumentationEmitter(ScenarioPlan plan)
    {
        this.plan = plan;
        criticStates = plan.Sizes.AugmentedStates(plan.Sets.Observation);
        indirectFeatures = Array.ConvertAll(plan.Sets.Value, Features);
        directFeatures = Array.ConvertAll(plan.Sets.Direct, Features);
    }

    public static GeneratedFile Emit(Declaration declaration, ScenarioPlan plan, CancellationToken cancellation)
    {
        // The compiler joins the comments of all the parts, and an editor shows the first element of each kind.
        string element = declaration.HasRemarks ? "value" : "remarks";
        var patterns = PatternFinder.Find(plan.Sizes, plan.Sets, MostLines, cancellation);
        string[] lines = [$"<{element}>", .. new DocumentationEmitter(plan).Paragraphs(patterns), $"</{element}>"];
        string header = string.Concat(lines.Select(line => $"/// {line}\n")) + $"partial class {declaration.Type.Name}";
        var writer = GeneratedFile.WritePart(declaration.Type, header, _ => { });
        return new(GeneratedFile.NameFor(declaration.Type, "-Docs"), writer.ToString());
    }

    private static string Extent(IEnumerable<long> features)
    {
        long[] all = [.. features];
        return all.Min() == all.Max() ? Digits(all[0]) : $"{Digits(all.Min())} to {Digits(all.Max())}";
    }

    private IEnumerable<string> Paragraphs(List<AgentPattern> patterns)
    {
        int agents = criticStates.Length;
        string totals = $"{Counted(plan.Sizes.States.Sum(), "state")} and {Counted(plan.Sizes.Inputs.Sum(), "input")}";
        yield return $"<para>A network of {Counted(agents, "agent")}, with {totals} in all. {Approximation()}</para>";

        long centralized = Features([.. Enumerable.Range(0, agents)]);
        yield return $"<para>Features of a critic: {Extent(indirectFeatures)} if indirect, {Extent(directFeatures)} if direct, "
            + $"and {Digits(centralized)} if centralized. It needs at least as many samples.</para>";

        yield return "<list type=\"bullet\">";
        foreach (var pattern in patterns.Take(MostLines))
        {
            string critic = $"indirect critic of {Extent(pattern.Agents.Select(agent => indirectFeatures[agent]))} features";
            yield return $"<item><description>{Line(pattern, plan.Sizes, MostRanges)}; {critic}</description></item>";
        }

        yield return "</list>";
        if (patterns.Skip(MostLines).Sum(pattern => pattern.Count) is > 0 and int others)
        {
            yield return $"<para>The generated <c>CreateTables</c> has the sets of {Counted(others, "more agent")}.</para>";
        }
    }

    private string Approximation() =>
        plan.Hops switch
        {
            null => "The sets are exact.",
            int hops when plan.Sets.IsApproximate =>
                $"The value sets are <b>approximate</b>: <c>Hops = {Digits(hops)}</c> leaves out agents that are further away.",
            int hops => $"The sets are exact: <c>Hops = {Digits(hops)}</c> leaves no agent out.",
        };

    private long Features(int[] set) => CriticShape.Of(set, criticStates, plan.Sizes.Inputs).Features;
}
