using System.Text.Json.Serialization;

namespace MalspiGen.Experiments.Results;

internal sealed record StoredAgent(int States, int Inputs, int[] StateSet, int[] ObservationSet, int[] CostSet, int[] ValueSet);

/// <summary>One of the five graphs. An agent's set holds the sources of its edges.</summary>
internal sealed record AgentGraph(string Name, string Meaning, int[][] Sets)
{
    public IEnumerable<(int From, int To)> Edges =>
        Sets.SelectMany((set, to) => set.Where(from => from != to).Select(from => (from, to)));
}

/// <summary>A copy of the network inside a result, so that exporting and merging need no compiled scenario.</summary>
internal sealed record StoredNetwork(bool Approximate, int? Hops, StoredAgent[] Agents)
{
    /// <summary>A sentence to append wherever results are shown; empty for exact sets.</summary>
    [JsonIgnore]
    public string Caveat => Approximate ? $" The sets are approximate (Hops = {Hops})." : "";

    [JsonIgnore]
    public AgentGraph[] Graphs
    {
        get
        {
            var dependents = Agents
                .SelectMany((agent, index) => agent.ValueSet.Select(member => (member, index)))
                .ToLookup(pair => pair.member, pair => pair.index);
            return
            [
                new("state", "j drives the state of i", [.. Agents.Select(agent => agent.StateSet)]),
                new("observation", "i observes j", [.. Agents.Select(agent => agent.ObservationSet)]),
                new("cost", "j enters the cost of i", [.. Agents.Select(agent => agent.CostSet)]),
                new("value", "the Q-function of i depends on j", [.. Agents.Select(agent => agent.ValueSet)]),
                new(
                    "gradient",
                    "the gradient of i sums the critic of j",
                    [.. Agents.Select((_, index) => dependents[index].ToArray())]
                ),
            ];
        }
    }

    public static StoredNetwork From(Network network) =>
        new(
            network.IsApproximate,
            network.Hops,
            [
                .. Enumerable
                    .Range(0, network.AgentCount)
                    .Select(i => new StoredAgent(
                        network.States(i),
                        network.Inputs(i),
                        [.. network.StateSet(i)],
                        [.. network.ObservationSet(i)],
                        [.. network.CostSet(i)],
                        [.. network.ValueSet(i)]
                    )),
            ]
        );

    /// <summary>Where each agent's states or inputs start in the network's vector, and then its length.</summary>
    public int[] Offsets(Func<StoredAgent, int> size)
    {
        int total = 0;
        return [0, .. Agents.Select(agent => total += size(agent))];
    }

    /// <summary>The agent and state behind each column of K_i.</summary>
    public (int Agent, int State)[] Observations(int agent) =>
        [
            .. Agents[agent]
                .ObservationSet.SelectMany(seen => Enumerable.Range(0, Agents[seen].States).Select(state => (seen, state))),
        ];

    /// <summary>Throws unless what was read from a file is a network.</summary>
    public void RequireSound()
    {
        int broken = Agents is null or []
            ? 0
            : Array.FindIndex(Agents, agent =>
                agent is not { States: >= 1 and <= 1000, Inputs: >= 0 and <= 1000 }
                || !new[] { agent.StateSet, agent.ObservationSet, agent.CostSet, agent.ValueSet }.All(IsSet)
            );
        if (broken >= 0)
        {
            throw new InvalidInputException($"Its network is damaged at agent {broken}.");
        }

        bool IsSet(int[]? set) =>
            set is [>= 0, ..] && set[^1] < Agents!.Length && set.Zip(set.Skip(1)).All(pair => pair.First < pair.Second);
    }

    /// <summary>Throws unless a gain that was read from a file fits this network.</summary>
    public void RequireFits(double[][][] gain)
    {
        int broken =
            gain.Length != Agents.Length
                ? Math.Min(gain.Length, Agents.Length)
                : Enumerable
                    .Range(0, gain.Length)
                    .FirstOrDefault(
                        agent =>
                            gain[agent]?.Length != Agents[agent].Inputs
                            || gain[agent]
                                .Any(row =>
                                    row?.Length != Agents[agent].ObservationSet.Sum(seen => (long)Agents[seen].States)
                                    || !row.All(double.IsFinite)
                                ),
                        -1
                    );
        if (broken >= 0)
        {
            throw new InvalidInputException($"Its gain does not fit its network at agent {broken}.");
        }
    }

    public void RequireGainLayoutOf(Network network)
    {
        int other =
            Agents.Length != network.AgentCount
                ? 0
                : Enumerable
                    .Range(0, Agents.Length)
                    .FirstOrDefault(
                        i =>
                            (Agents[i].States, Agents[i].Inputs) != (network.States(i), network.Inputs(i))
                            || !Agents[i].ObservationSet.SequenceEqual(network.ObservationSet(i)),
                        -1
                    );
        if (other >= 0)
        {
            throw new InvalidInputException(
                Agents.Length != network.AgentCount
                    ? $"Its gain is for {Agents.Length} agents, but the scenario has {network.AgentCount}."
                    : $"Its gain is for another network: agent {other} has other sizes or observes other agents."
            );
        }
    }
}
