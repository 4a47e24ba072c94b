using MalspiGen.CompilerServices;
using MalspiGen.Networks;
using MalspiGen.Numerics;

namespace MalspiGen.Critics;

/// <summary>The critics of one architecture, grouped by set, largest first.</summary>
internal sealed class CriticPlan
{
    private readonly Critic[] byAgent;
    private readonly List<int>[] uses;

    public CriticPlan(Scenario scenario, LearningSettings settings)
    {
        var architecture = settings.Architecture;
        Caveat =
            settings.Kernels == KernelChoice.Generated && !scenario.Kernels.IsOptimized
                ? "The scenario was compiled without optimization, so the general kernel stood in for the generated ones. "
                    + "Build with -c Release."
                : null;
        Kernels = settings.Kernels == KernelChoice.Generated && Caveat is null ? scenario.Kernels : KernelTables.None;
        var network = Network = scenario.Network.Augmented;
        int[] everyone = [.. Enumerable.Range(0, network.AgentCount)];
        var groups = new Dictionary<IReadOnlyList<int>, CriticGroup>(AgentSetComparer.Instance);
        var critics = new Dictionary<CriticGroup, Dictionary<IReadOnlyList<int>, Critic>>();
        var general = new Dictionary<(int, int), CriticKernel>();
        byAgent = new Critic[network.AgentCount];
        foreach (int agent in everyone)
        {
            var set = SetOf(network, architecture, agent) ?? everyone;
            if (!groups.TryGetValue(set, out var group))
            {
                var over = new Subsystem(network, set);
                var kernel = Kernels.CriticFor(over.States, over.Inputs);
                if (kernel is null && !general.TryGetValue((over.States, over.Inputs), out kernel))
                {
                    kernel = new GeneralKernel(over.States, over.Inputs);
                    general[(over.States, over.Inputs)] = kernel;
                }

                group = new CriticGroup(over, kernel);
                groups[set] = group;
                critics[group] = new(AgentSetComparer.Instance);
            }

            // Agents whose critics would be identical, as on a two-way network, share one. Indirect critics over one set have the
            // same users, so unless each is projected on its own, as in the paper, their sum is all that is needed.
            bool summed = architecture == Architecture.Indirect && settings.Recipe != Recipe.Paper;
            bool isOwnCost = architecture is Architecture.Indirect or Architecture.Centralized;
            var costAgents = isOwnCost ? [agent] : network.GradientSet(agent);
            var key = summed ? set : costAgents;
            if (!critics[group].TryGetValue(key, out var critic))
            {
                critic = new Critic(group, group.Critics.Count, [.. costAgents]);
                critics[group][key] = critic;
                group.Critics.Add(critic);
                if (architecture == Architecture.Indirect)
                {
                    critic.Users.AddRange(set.Where(user => network.Inputs(user) > 0));
                }
            }
            else if (summed)
            {
                critic.CostAgents = [.. critic.CostAgents, agent];
            }

            byAgent[agent] = critic;
            if (architecture != Architecture.Indirect && network.Inputs(agent) > 0)
            {
                critic.Users.Add(agent);
            }
        }

        Groups = [.. groups.Values.OrderByDescending(group => group.Over.Size)];
        Critics = [.. Groups.SelectMany(group => group.Critics)];
        uses = [.. everyone.Select(_ => new List<int>())];
        for (int index = 0; index < Groups.Length; index++)
        {
            Groups[index].Index = index;
        }

        foreach (var critic in Critics)
        {
            critic.FirstUse = UseCount;
            critic.UserInputs = critic.Group.Over.InputCoordinates(critic.Users);
            critic.Users.ForEach(user => uses[user].Add(UseCount++));
        }
    }

    /// <summary>The augmented network: critics are over what controllers remember, too.</summary>
    public Network Network { get; }

    /// <summary>Why the kernels asked for are not in use, if they are not.</summary>
    public string? Caveat { get; }

    /// <summary>The generated kernels that are in use.</summary>
    public KernelTables Kernels { get; }

    public CriticGroup[] Groups { get; }

    public Critic[] Critics { get; }

    /// <summary>The number of pairs of a critic and an agent that uses it.</summary>
    public int UseCount { get; private set; }

    /// <summary>The agents that an agent's critic is over; null for everyone.</summary>
    public static IReadOnlyList<int>? SetOf(Network network, Architecture architecture, int agent) =>
        architecture switch
        {
            Architecture.Indirect => network.ValueSet(agent),
            Architecture.Direct => network.DirectSet(agent),
            _ => null,
        };

    /// <summary>The number of features of an agent's critic.</summary>
    public static long FeaturesOf(Network network, Architecture architecture, int agent) =>
        Monomials.LongCount(
            SetOf(network, architecture, agent) is { } set
                ? network.Augmented.StatesOf(set) + network.InputsOf(set)
                : network.Augmented.StateCount + network.InputCount
        );

    public Critic CriticOf(int agent) => byAgent[agent];

    /// <summary>The uses that an agent's gradient sums, in a fixed order.</summary>
    public List<int> UsesOf(int agent) => uses[agent];
}
