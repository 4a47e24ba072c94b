using MalspiGen.CompilerServices;
using MalspiGen.Networks;
using MalspiGen.Numerics;

namespace MalspiGen.ModelFree.Critics;

/// <summary>The critics of one architecture, grouped by set, largest first, and the gradients that sum them.</summary>
internal sealed class CriticPlan
{
    private readonly Critic[] byAgent;
    private readonly int[][] termsOf;
    private readonly GradientCode?[] gradients;

    public CriticPlan(Scenario scenario, LearningSettings settings)
    {
        Architecture = settings.Architecture;
        Caveat =
            settings.Kernels == KernelChoice.Generated && !scenario.Kernels.IsOptimized
                ? "The scenario was compiled without optimization, so the general kernel stood in for the generated ones. "
                    + "Build with -c Release."
                : null;
        Kernels = settings.Kernels == KernelChoice.Generated && Caveat is null ? scenario.Kernels : KernelTables.None;
        Network = scenario.Network.Augmented;
        byAgent = new Critic[Network.AgentCount];

        // Indirect critics over one set have the same users, so unless each is projected on its own, as in the paper, their sum
        // is all that is needed.
        bool isIndirect = Architecture == Architecture.Indirect;
        bool isSummed = isIndirect && settings.Recipe != Recipe.Paper;
        Groups = [.. CreateCritics(isSummed).OrderByDescending(group => group.Over.Size)];
        for (int index = 0; index < Groups.Length; index++)
        {
            Groups[index].Index = index;
        }

        (Terms, termsOf) = isIndirect ? IndirectTerms() : OwnTerms();
        Array.ForEach(Terms, term => term.Group.Terms.Add(term));
        gradients = new GradientCode?[Network.AgentCount];
        foreach (var generated in isIndirect ? Kernels.Gradients : [])
        {
            generated.Bind(gradients);
        }
    }

    public Architecture Architecture { get; }

    /// <summary>The augmented network: critics are over what controllers remember, too.</summary>
    public Network Network { get; }

    /// <summary>Why the kernels asked for are not in use, if they are not.</summary>
    public string? Caveat { get; }

    /// <summary>The generated kernels that are in use.</summary>
    public KernelTables Kernels { get; }

    public CriticGroup[] Groups { get; }

    /// <summary>In the order of their groups.</summary>
    public GradientTerm[] Terms { get; }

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

    /// <summary>The numbers of the terms that an agent's gradient sums, in a fixed order. None if it has no inputs.</summary>
    public ReadOnlySpan<int> TermsOf(int agent) => termsOf[agent];

    /// <summary>The generated code for that sum, if there is any.</summary>
    public GradientCode? GeneratedGradient(int agent) => gradients[agent];

    /// <summary>Agents whose critics would be identical, as on a two-way network, share one.</summary>
    private List<CriticGroup> CreateCritics(bool isSummed)
    {
        int[] everyone = [.. Enumerable.Range(0, Network.AgentCount)];
        bool isOwnCost = Architecture is Architecture.Indirect or Architecture.Centralized;
        Dictionary<IReadOnlyList<int>, CriticGroup> groups = new(AgentSetComparer.Instance);
        Dictionary<(CriticGroup, int), Critic> critics = [];
        Dictionary<IReadOnlyList<int>, int> firstWithCosts = new(AgentSetComparer.Instance);
        Dictionary<(int, int), LstdqKernel> kernels = [];
        foreach (int agent in everyone)
        {
            var set = SetOf(Network, Architecture, agent) ?? everyone;
            if (!groups.TryGetValue(set, out var group))
            {
                var over = new Subsystem(Network, set);
                if (!kernels.TryGetValue((over.States, over.Inputs), out var kernel))
                {
                    kernel = kernels[(over.States, over.Inputs)] = KernelFor(over.States, over.Inputs);
                }

                group = groups[set] = new CriticGroup(over, kernel);
            }

            var costAgents = isOwnCost ? [agent] : Network.GradientSet(agent);
            bool isFirst = isOwnCost || firstWithCosts.TryAdd(costAgents, agent);
            int identity = isSummed ? 0 : isFirst ? agent : firstWithCosts[costAgents];
            if (!critics.TryGetValue((group, identity), out var critic))
            {
                critic = critics[(group, identity)] = new Critic(group, group.Critics.Count, [.. costAgents]);
                group.Critics.Add(critic);
            }
            else if (isSummed)
            {
                critic.CostAgents.Add(agent);
            }

            byAgent[agent] = critic;
        }

        return [.. groups.Values];
    }

    private LstdqKernel KernelFor(int states, int inputs) =>
        Array.Find(Kernels.Lstdq, kernel => (kernel.States, kernel.Inputs) == (states, inputs))
        ?? (Kernels.EarlierCriticFor(states, inputs) is { } earlier ? new EarlierKernel(earlier) : null)
        ?? (LstdqKernel)new GeneralKernel(states, inputs);

    /// <summary>Agent i sums the critics in I_GD(i): those whose sets hold it.</summary>
    private (GradientTerm[], int[][]) IndirectTerms()
    {
        GradientTerm[] terms =
        [
            .. Groups.Select(group => new GradientTerm(group.Index, [.. group.Critics], [.. group.Over.Agents.Where(HasInputs)])),
        ];
        var owners = Enumerable.Range(0, Network.AgentCount).Select(agent => HasInputs(agent) ? Network.GradientSet(agent) : []);
        return (terms, [.. owners.Select(set => set.Select(owner => byAgent[owner].Group.Index).Distinct().ToArray())]);
    }

    /// <summary>Each agent follows its own critic.</summary>
    private (GradientTerm[], int[][]) OwnTerms()
    {
        var users = Enumerable.Range(0, Network.AgentCount).Where(HasInputs).ToLookup(CriticOf);
        GradientTerm[] terms =
        [
            .. Groups
                .SelectMany(group => group.Critics)
                .Select((critic, index) => new GradientTerm(index, [critic], [.. users[critic]])),
        ];
        var indices = terms.ToDictionary(term => term.Critics[0], term => term.Index);
        return (terms, [.. byAgent.Select((critic, agent) => HasInputs(agent) ? new[] { indices[critic] } : [])]);
    }

    private bool HasInputs(int agent) => Network.Inputs(agent) > 0;
}
