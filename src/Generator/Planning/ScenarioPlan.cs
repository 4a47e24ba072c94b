using MalspiGen.Generator.Diagnostics;
using MalspiGen.Generator.Graphs;
using MalspiGen.Generator.Model;
using MalspiGen.Generator.Parsing;

namespace MalspiGen.Generator.Planning;

/// <summary>Everything that the emitters write for a sound declaration.</summary>
internal sealed record ScenarioPlan(AgentSizes Sizes, int? Hops, DependenceSets Sets, KernelBindings Kernels)
{
    /// <summary>Checks a declaration and plans its code. The plan is null if any problem is an error.</summary>
    public static (ScenarioPlan? Plan, List<Problem> Problems) Create(Declaration declaration, CancellationToken cancellation)
    {
        List<Problem> problems = [.. declaration.Problems];
        if (
            declaration.Scenario is not { } scenario
            || new NetworkBuilder(declaration, scenario, problems).Build() is not var (sizes, graphs)
            || problems.Count > 0
        )
        {
            return (null, problems);
        }

        int? hops = scenario.Hops?.Value;
        string name = declaration.Type.Name;
        int sizeSite = (scenario.Hops ?? scenario.Agents).Site;
        bool canHopsHelp = graphs.Entries <= Limits.SetEntries && hops != 1;
        Remedy? remedy = canHopsHelp ? Remedy.SetOneHop : null;
        string advice =
            !canHopsHelp ? "declare fewer edges or agents"
            : hops is null ? "set Hops = 1 or 2 in [Scenario] to cut the paths that make up each value set"
            : "lower Hops";
        if (DependenceSets.Derive(graphs, hops, cancellation) is not { } sets)
        {
            return (null, [Problem.At(sizeSite, Rules.SetsTooLarge, name, Limits.SetEntries, advice) with { Remedy = remedy }]);
        }

        if (sizes.GainEntries(sets.Observation) > Limits.GainEntries)
        {
            return (null, [Problem.At(sizeSite, Rules.SetsTooLarge, name, Limits.GainEntries, "give the gain fewer entries")]);
        }

        int[] states = sizes.AugmentedStates(sets.Observation);
        var plan = new ScenarioPlan(sizes, hops, sets, KernelBindings.Choose(sizes, states, sets));
        if (plan.OversizedCritic(states) is var (agent, features))
        {
            var large = Problem.At(sizeSite, Rules.LargeCritics, agent, sets.Value[agent].Length, features, advice);
            problems.Add(large with { Remedy = remedy });
        }

        return (plan, [.. problems, .. ForeignEdgeLists(declaration), .. plan.KernelAdvice(name)]);
    }

    private static IEnumerable<Problem> ForeignEdgeLists(Declaration declaration) =>
        from list in declaration.EdgeLists
        where list is { Library: not null, Matches: [{ Path: not null }] }
        select Problem.At(list.FileSite, Rules.ForeignEdgeList, list.File!, list.Library!);

    /// <summary>The largest indirect critic, if it is too large to learn well and fewer hops would shrink it.</summary>
    private (int Agent, long Features)? OversizedCritic(int[] states)
    {
        long[] features = Array.ConvertAll(Sets.Value, set => CriticShape.Of(set, states, Sizes.Inputs).Features);
        int agent = Array.IndexOf(features, features.Max());
        var withinOneHop = Sets.Cost[agent].SelectMany(member => Sets.State[member].Concat(Sets.Observation[member])).Distinct();
        bool isOversized = features[agent] > Limits.AdvisedFeatures && withinOneHop.Count() < Sets.Value[agent].Length;
        return isOversized ? (agent, features[agent]) : null;
    }

    private IEnumerable<Problem> KernelAdvice(string name)
    {
        if (Kernels.Indirect.Count(kernel => kernel < 0) is > 0 and int general)
        {
            yield return Problem.At(Sites.ClassName, Rules.GeneralKernel, general, name, Limits.Kernels, Limits.KernelSize);
        }
    }
}
