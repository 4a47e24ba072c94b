using System.Text.Json.Serialization;

namespace MalspiGen.Analysis;

/// <summary>Why an agent belongs to another's direct set: both reach the cost of one agent.</summary>
/// <param name="Agent">k, the member.</param>
/// <param name="OwnReach">m, which the set's owner reaches.</param>
/// <param name="AgentReach">p, which k reaches.</param>
/// <param name="CostAgent">An agent whose cost set holds both m and p. Stored descriptions call it the payer.</param>
internal readonly record struct SharedCost(
    int Agent,
    int OwnReach,
    int AgentReach,
    [property: JsonPropertyName("payer")] int CostAgent
);

/// <summary>The lemma's verdict on one agent i.</summary>
/// <param name="Outsider">
/// Part (a): an agent k that shares no cost with i, so that I_Q̂(i) is not everyone. Null if there is none.
/// </param>
/// <param name="Pairs">
/// Part (b): for each j in I_GD(i), a witness that I_Q(j) is smaller than I_Q̂(i), or null if it is not.
/// </param>
internal sealed record LemmaVerdict(int? Outsider, (int Dependent, SharedCost? Witness)[] Pairs);

/// <summary>
/// The paper's graphical conditions for when decomposition saves samples, from the three coupling graphs alone.
/// </summary>
/// <remarks>
/// It corrects the printed form: I_Cᵀ comes from cost edges, an agent reaches itself, and in part (b) the intersection must not
/// be empty. Paths are cut at the network's limit on hops, under which the lemma holds just the same.
/// </remarks>
internal static class GraphicalLemma
{
    public static LemmaVerdict[] Check(Network network)
    {
        int[] everyone = [.. Enumerable.Range(0, network.AgentCount)];
        var downstream = Transpose(everyone, agent => network.StateSet(agent).Union(network.ObservationSet(agent)));
        var costsOf = Transpose(everyone, network.CostSet);

        // For each agent, the costs that it reaches; and for each cost, the agents that reach it. The values are the ways in.
        Dictionary<int, int>[] costsReached = [.. everyone.Select(_ => new Dictionary<int, int>())];
        Dictionary<int, int>[] reachedBy = [.. everyone.Select(_ => new Dictionary<int, int>())];
        foreach (int agent in everyone)
        {
            foreach (int reached in Reach(agent, downstream, network.Hops))
            {
                foreach (int costAgent in costsOf[reached].Where(costAgent => costsReached[agent].TryAdd(costAgent, reached)))
                {
                    reachedBy[costAgent].Add(agent, reached);
                }
            }
        }

        return [.. everyone.Select(agent => Judge(costsReached[agent], reachedBy))];
    }

    private static LemmaVerdict Judge(Dictionary<int, int> costsReached, Dictionary<int, int>[] reachedBy)
    {
        Dictionary<int, SharedCost> sharers = [];
        foreach (var (costAgent, own) in costsReached.TakeWhile(_ => sharers.Count < reachedBy.Length))
        {
            foreach (var (other, reach) in reachedBy[costAgent])
            {
                sharers.TryAdd(other, new(other, own, reach, costAgent));
            }
        }

        return new(
            sharers.Count < reachedBy.Length
                ? Enumerable.Range(0, reachedBy.Length).First(other => !sharers.ContainsKey(other))
                : null,
            [.. costsReached.Keys.Order().Select(dependent => (dependent, Witness(reachedBy[dependent])))]
        );

        SharedCost? Witness(Dictionary<int, int> valueSet) =>
            valueSet.Count < sharers.Count ? sharers.Values.First(sharer => !valueSet.ContainsKey(sharer.Agent)) : null;
    }

    private static List<int> Reach(int agent, List<int>[] downstream, int? hops)
    {
        List<int> found = [agent];
        HashSet<int> seen = [agent];
        for (int hop = 0, next = 0; next < found.Count && hop != hops; hop++)
        {
            for (int end = found.Count; next < end; next++)
            {
                if (found.Count < downstream.Length)
                {
                    found.AddRange(downstream[found[next]].Where(seen.Add));
                }
            }
        }

        return found;
    }

    private static List<int>[] Transpose(int[] everyone, Func<int, IEnumerable<int>> set)
    {
        List<int>[] transposed = [.. everyone.Select(_ => new List<int>())];
        foreach (int agent in everyone)
        {
            foreach (int member in set(agent))
            {
                transposed[member].Add(agent);
            }
        }

        return transposed;
    }
}
