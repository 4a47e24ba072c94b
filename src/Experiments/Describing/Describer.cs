using MalspiGen.Analysis;
using MalspiGen.Experiments.Results;
using MalspiGen.Learning;
using MalspiGen.ModelFree.Critics;

namespace MalspiGen.Experiments.Describing;

/// <summary>Works out everything that 'describe' shows.</summary>
internal static class Describer
{
    // As the generator's advice does.
    private const int ManyFeatures = 1000;

    /// <summary>The lemma and the bounds take far longer than the rest, and are left out unless they are wanted.</summary>
    public static Description Describe(
        Scenario scenario,
        LearningSettings settings,
        Plant? plant,
        bool wantsBounds,
        CancellationToken cancellation
    )
    {
        var network = scenario.Network;
        var (bounds, note) = wantsBounds ? Bounds(scenario, settings, plant) : (null, "");
        var lemma = wantsBounds ? GraphicalLemma.Check(network) : null;
        var agents = new AgentDescription[network.AgentCount];
        DimensionTerms[] valueTerms = [.. agents.Select((_, agent) => Terms(network, network.ValueSet(agent)))];
        for (int agent = 0; agent < agents.Length; agent++)
        {
            cancellation.ThrowIfCancellationRequested();
            agents[agent] = DescribeAgent(network, agent, lemma?[agent], valueTerms, bounds?.Of(agent));
        }

        ArchitectureCost[] costs =
        [
            .. Enum.GetValues<Architecture>()
                .Select(architecture => Cost(scenario, settings with { Architecture = architecture })),
        ];
        return new(
            scenario.Name,
            scenario.Source,
            network.IsApproximate,
            network.Hops,
            settings.Recipe,
            settings.Samples,
            agents,
            costs,
            note,
            Recommend(network, costs)
        );
    }

    private static AgentDescription DescribeAgent(
        Network network,
        int agent,
        LemmaVerdict? lemma,
        DimensionTerms[] valueTerms,
        AgentBounds? bounds
    )
    {
        long[] features = Array.ConvertAll(Enum.GetValues<Architecture>(), choice =>
            CriticPlan.FeaturesOf(network, choice, agent)
        );
        DimensionTerms[] summed = [.. network.GradientSet(agent).Select(j => valueTerms[j])];
        return new(
            network.States(agent),
            network.Inputs(agent),
            network.StateSet(agent),
            network.ObservationSet(agent),
            network.CostSet(agent),
            network.ValueSet(agent),
            network.GradientSet(agent),
            network.DirectSet(agent),
            new(features[0], features[1], features[2], features[3]),
            new(lemma?.Outsider is not null, lemma?.Outsider),
            [.. lemma?.Pairs.Select(pair => new LemmaPartB(pair.Dependent, pair.Witness is not null, pair.Witness)) ?? []],
            Terms(network, network.DirectSet(agent)),
            new(summed.Max(terms => terms.Accuracy), summed.Max(terms => terms.BurnIn)),
            bounds
        );
    }

    private static (SampleBounds? Bounds, string Note) Bounds(Scenario scenario, LearningSettings settings, Plant? plant)
    {
        string? obstacle =
            plant is null ? "they need a plant; give --plant"
            : scenario.Network.IsApproximate ? "the paper proves them for exact sets only"
            : !plant.ShowsItsState || scenario.Network.HasMemory
                ? "the paper proves them for a plain gain on the whole state only"
            : !SampleBounds.IsAffordable(scenario.Network) ? $"a direct set has more than {SampleBounds.LargestSet} states"
            : !plant.IsStabilizedBy(settings.InitialGain ?? plant.InitialGain)
                ? "they need an initial gain that stabilizes the plant"
            : null;
        if (obstacle is not null)
        {
            return (null, $"The bounds are not evaluated: {obstacle}.");
        }

        var unlimited = settings with
        {
            Architecture = Architecture.Indirect,
            Recipe = Recipe.Paper,
            Samples = 1,
            MemoryLimit = long.MaxValue,
        };
        string broken =
            settings.Exploration > plant!.Noise.Min()
                ? " They assume exploration no larger than the process noise, which does not hold here."
                : "";
        return (
            new SampleBounds(plant, new PreparedRun(scenario, unlimited, plant)),
            "The bounds omit unknown polylogarithmic factors, so they compare architectures and do not predict a number of "
                + "samples. They are for the initial gain, and an error of "
                + $"{Text.Figures.Short(100 * SampleBounds.RelativeError)}% of the true Q̂.{broken}"
        );
    }

    private static DimensionTerms Terms(Network network, IReadOnlyList<int> set)
    {
        double states = network.Augmented.StatesOf(set);
        double size = states + network.InputsOf(set);
        return new(Math.Pow(size, 3), Math.Pow(states * size, 2));
    }

    private static ArchitectureCost Cost(Scenario scenario, LearningSettings settings)
    {
        var plan = new CriticPlan(scenario, settings);
        return new(
            settings.Architecture,
            plan.Groups.Length,
            plan.Groups.Count(group => group.Kernel.IsGenerated),
            plan.Groups[0].Features,
            Math.Round(MemoryEstimate.Of(plan, settings).Bytes)
        );
    }

    // Every value set lies inside a direct set, so no architecture has smaller critics than the indirect one.
    private static Recommendation Recommend(Network network, ArchitectureCost[] costs)
    {
        long indirect = costs[0].LargestFeatures;
        long direct = costs[1].LargestFeatures;
        long everyone = costs[2].LargestFeatures;
        string comparison =
            indirect < direct
                ? $"Direct would need {direct}{(direct < everyone ? $", and the others {everyone}" : ", as would the others")}."
            : indirect < everyone ? $"Direct needs as many, and the others {everyone}."
            : "Its largest critic spans the whole network, so the other architectures need as many.";
        bool suggestHops = (indirect == everyone && network.AgentCount > 4) || indirect > ManyFeatures;
        string hops =
            suggestHops && network.Hops != 1
                ? " A small Hops in [Scenario] may shrink the critics, at the price of approximate sets."
                : "";
        return new(
            Architecture.Indirect,
            indirect,
            $"Use the indirect architecture. Its critics have full rank from {indirect} samples: in each rollout for "
                + "the paper recipe, and one more in all for pooled. Expect to need many times that for a good "
                + $"estimate. {comparison}{hops}"
        );
    }
}
