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
        int sizeSite = (scenario.Hops ?? scenario.Agents).Site;
        string remedy =
            graphs.Entries > Limits.SetEntries || hops == 1 ? "declare fewer edges or agents"
            : hops is null ? "set Hops = 1 or 2 in [Scenario] to cut the paths that make up each value set"
            : "lower Hops";
        if (DependenceSets.Derive(graphs, hops, cancellation) is not { } sets)
        {
            return (null, [Problem.At(sizeSite, Rules.SetsTooLarge, declaration.Type.Name, Limits.SetEntries, remedy)]);
        }

        if (sizes.GainEntries(sets.Observation) > Limits.GainEntries)
        {
            return (
                null,
                [
                    Problem.At(
                        sizeSite,
                        Rules.SetsTooLarge,
                        declaration.Type.Name,
                        Limits.GainEntries,
                        "give the gain fewer entries"
                    ),
                ]
            );
        }

        int[] states = sizes.AugmentedStates(sets.Observation);
        var plan = new ScenarioPlan(sizes, hops, sets, KernelBindings.Choose(states, sizes.Inputs, sets));
        return (plan, [.. plan.Advice(declaration.Type.Name, states, sizeSite, remedy)]);
    }

    private IEnumerable<Problem> Advice(string name, int[] states, int sizeSite, string remedy)
    {
        var (agent, features) = Sets
            .Value.Select((set, index) => (Agent: index, CriticShape.Of(set, states, Sizes.Inputs).Features))
            .OrderByDescending(critic => critic.Features)
            .First();

        // Hops can help only with agents that are further away than one edge.
        var near = Sets.Cost[agent].SelectMany(member => Sets.State[member].Concat(Sets.Observation[member])).Distinct();
        if (features > Limits.AdvisedFeatures && near.Count() < Sets.Value[agent].Length)
        {
            yield return Problem.At(sizeSite, Rules.LargeCritics, agent, Sets.Value[agent].Length, features, remedy);
        }

        if (Kernels.Indirect.Count(kernel => kernel < 0) is > 0 and int general)
        {
            yield return Problem.At(Sites.ClassName, Rules.GeneralKernel, general, name, Limits.Kernels, Limits.KernelSize);
        }
    }
}
