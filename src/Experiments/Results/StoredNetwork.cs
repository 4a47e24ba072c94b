using System.Text.Json.Serialization;
using MalspiGen.CompilerServices;
using MalspiGen.Control;

namespace MalspiGen.Experiments.Results;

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
    public bool HasMemory => Array.Exists(Agents, agent => agent.HasMemory);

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
            [.. Enumerable.Range(0, network.AgentCount).Select(agent => StoredAgent.From(network, agent))]
        );

    /// <summary>A network to run a controller on, but not to learn on: each agent is alone in its critics' sets.</summary>
    public Network ToNetwork()
    {
        int[] alone = Table(Agents.Select((_, agent) => new[] { agent }));
        return new(
            new ScenarioTables
            {
                States = [.. Agents.Select(agent => agent.States)],
                Inputs = [.. Agents.Select(agent => agent.Inputs)],
                PastStates = [.. Agents.Select(agent => agent.PastStates)],
                PastInputs = [.. Agents.Select(agent => agent.PastInputs)],
                Integrators = [.. Agents.Select(agent => agent.Integrators)],
                StateSets = Table(Agents.Select(agent => agent.StateSet)),
                ObservationSets = Table(Agents.Select(agent => agent.ObservationSet)),
                CostSets = Table(Agents.Select(agent => agent.CostSet)),
                ValueSets = alone,
                GradientSets = alone,
                DirectSets = alone,
            }
        );

        static int[] Table(IEnumerable<int[]> sets) => [.. sets.SelectMany(set => set.Prepend(set.Length))];
    }

    /// <summary>Where each agent's states or inputs start in the network's vector, and then its length.</summary>
    public int[] Offsets(Func<StoredAgent, int> size)
    {
        var offsets = new int[Agents.Length + 1];
        for (int agent = 0; agent < Agents.Length; agent++)
        {
            offsets[agent + 1] = offsets[agent] + size(Agents[agent]);
        }

        return offsets;
    }

    /// <summary>The agent and state behind each column of K_i, up to those for memory.</summary>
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
            : Enumerable.Range(0, Agents.Length).FirstOrDefault(i => Agents[i]?.IsSound(i, Agents.Length) != true, -1);
        if (broken >= 0)
        {
            throw new InvalidInputException($"Its network is damaged at agent {broken}.");
        }
    }

    /// <summary>Throws unless signals that were read from a file fit this network.</summary>
    public void RequireFits(Signals? signals)
    {
        if (signals is not null)
        {
            SignalCheck.Require(signals, ToNetwork());
        }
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
                            || gain[agent].Any(row => row?.Length != Columns(Agents[agent]) || !row.All(double.IsFinite)),
                        -1
                    );
        if (broken >= 0)
        {
            throw new InvalidInputException($"Its gain does not fit its network at agent {broken}.");
        }
    }

    /// <summary>Throws unless its gains fit a scenario's network. An agent's plain gain fits any memory.</summary>
    public void RequireGainLayoutOf(Network network)
    {
        if (Agents.Length != network.AgentCount)
        {
            throw new InvalidInputException(
                $"Its gain is for {Agents.Length} agents, but the scenario has {network.AgentCount}."
            );
        }

        foreach (var (index, agent) in Agents.Index())
        {
            var declared = StoredAgent.From(network, index);
            if (
                agent.States != declared.States
                || agent.Inputs != declared.Inputs
                || !agent.ObservationSet.SequenceEqual(declared.ObservationSet)
            )
            {
                throw new InvalidInputException(
                    $"Its gain is for another network: agent {index} has other sizes or observes other agents."
                );
            }

            if (agent.HasMemory && agent.Memory != declared.Memory)
            {
                throw new InvalidInputException(
                    $"Its gain is for other memory: agent {index} has {agent.Memory} there, but {declared.Memory} here."
                );
            }
        }
    }

    private long Columns(StoredAgent agent) =>
        (agent.ObservationSet.Sum(seen => (long)Agents[seen].States) * (1 + agent.PastStates))
        + (agent.Inputs * agent.PastInputs)
        + agent.Integrators;
}
