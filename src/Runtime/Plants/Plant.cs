using MalspiGen.Models;
using MalspiGen.Networks;
using MalspiGen.Numerics;
using MalspiGen.Plants;
using MalspiGen.Scheduling;

namespace MalspiGen;

/// <summary>A linear network with quadratic costs. It is simulated and analysed; no learner can reach its matrices.</summary>
public sealed class Plant
{
    internal const int MostHiddenStates = 1000;

    /// <summary>Builds a plant by calling <paramref name="define"/> once for each agent.</summary>
    /// <exception cref="InvalidInputException">
    /// A matrix has the wrong size or an entry that is not finite, or an S or R is not symmetric and positive semi-definite.
    /// </exception>
    public Plant(Network network, Action<AgentModel> define)
        : this(network, new int[(network ?? throw new ArgumentNullException(nameof(network))).AgentCount], define) { }

    /// <summary>Builds a plant with states that no sensor shows, such as a delay, a slow actuator or the weather.</summary>
    /// <param name="network">The network.</param>
    /// <param name="hiddenStates">Each agent's number of such states. They follow its measured ones.</param>
    /// <param name="define">Called once for each agent.</param>
    /// <exception cref="InvalidInputException">As for the other constructor, or the counts do not fit the network.</exception>
    public Plant(Network network, IReadOnlyList<int> hiddenStates, Action<AgentModel> define)
    {
        ArgumentNullException.ThrowIfNull(network);
        ArgumentNullException.ThrowIfNull(hiddenStates);
        ArgumentNullException.ThrowIfNull(define);
        if (hiddenStates.Count != network.AgentCount || hiddenStates.Any(count => count is < 0 or > MostHiddenStates))
        {
            throw new InvalidInputException(
                $"Each of the {network.AgentCount} agent(s) needs a count of hidden states, from 0 to {MostHiddenStates}."
            );
        }

        AgentModel[] agents =
        [
            .. Enumerable.Range(0, network.AgentCount).Select(agent => new AgentModel(network, hiddenStates, agent)),
        ];
        Array.ForEach(agents, define);
        Noises = [.. agents.Select((agent, i) => AgentNoise.Read(agent, network.States(i), network.States(i) + hiddenStates[i]))];
        var realization = new PlantRealization(network, hiddenStates, Noises);
        Array.ForEach(agents, realization.Store);
        Network = network;
        Model = realization.Model;
        Load = realization.Load;
        InitialGain = new Gain(network, [.. agents.Select(agent => agent.K)]);
    }

    /// <summary>The same plant under other costs.</summary>
    internal Plant(Plant plant, CostWeights costs)
    {
        Network = plant.Network;
        InitialGain = plant.InitialGain;
        Noises = plant.Noises;
        Load = plant.Load;
        Model = plant.Model with { Costs = costs };
    }

    /// <summary>The network that the plant gives numbers to.</summary>
    public Network Network { get; }

    /// <summary>The gain that learning starts from, unless the settings give another.</summary>
    public Gain InitialGain { get; }

    internal LinearModel Model { get; }

    /// <summary>The constant added to each of the model's states.</summary>
    internal double[] Load { get; }

    internal AgentNoise[] Noises { get; }

    /// <summary>Whether the sensors show the whole state exactly, as the paper assumes.</summary>
    internal bool ShowsItsState => Model.Network == Network.Augmented;

    /// <summary>
    /// Whether each measured state gets its own noise and nothing else: no load, no correlation, and no hidden part.
    /// </summary>
    internal bool HasIndependentStateNoise =>
        ShowsItsState && Vectors.MaxAbs(Load) == 0 && Array.TrueForAll(Noises, noise => noise.IsDiagonal);

    /// <summary>The variance of the process noise on each measured state.</summary>
    internal double[] Variances =>
        [.. Noises.SelectMany((noise, agent) => Enumerable.Range(0, Network.States(agent)).Select(noise.Variance))];

    /// <summary>Each agent's σ_w: the largest on any of its measured states.</summary>
    internal double[] Noise =>
        [.. Noises.Select((noise, agent) => Math.Sqrt(Enumerable.Range(0, Network.States(agent)).Max(noise.Variance)))];

    internal bool IsStabilizedBy(Gain gain)
    {
        using var pool = new WorkerPool(1);
        return double.IsFinite(new NetworkCost(Model.Network, pool).Of(Model.WithoutUnusedIntegrators(gain), gain));
    }

    /// <summary>
    /// Throws unless the gain stabilizes the plant, naming the agents that it fails when they can be told apart.
    /// </summary>
    internal void RequireStable(Gain gain, string name)
    {
        if (IsStabilizedBy(gain))
        {
            return;
        }

        var workspace = new Workspace();
        var model = Model.WithoutUnusedIntegrators(gain);
        int culprit = Enumerable.Range(0, Network.AgentCount).FirstOrDefault(FailsAlone, -1);
        string where =
            culprit >= 0 ? $"agent {culprit}'s own loop A + B K is unstable" : "the agents' loops are unstable together";
        string remedy = IsStabilizedBy(gain.Negated())
            ? "Its negative does: gains here mean u = K x, with no minus sign."
            : "Give a stabilizing K.";
        throw new InvalidInputException($"The {name} does not stabilize the plant: {where}. {remedy}");

        bool FailsAlone(int agent)
        {
            using var scope = workspace.Scope();
            return !new LocalLoop(model, new(model.Network, [agent]), gain, workspace).TryCovariance(out _);
        }
    }
}
