using MalspiGen.Control;
using MalspiGen.Experiments.Results;
using MalspiGen.Experiments.Text;

namespace MalspiGen.Experiments.Exports;

/// <summary>One agent or the whole network: what has its own readings, commands and memory in exported code.</summary>
/// <param name="Agent">Null for the whole network.</param>
/// <param name="Agents">The agents that it runs.</param>
/// <param name="States">The positions of its readings in the network's state vector.</param>
/// <param name="Inputs">The positions of its commands in the network's input vector.</param>
internal sealed record Scope(int? Agent, int[] Agents, int[] States, int[] Inputs)
{
    public string Title => Agent is null ? "The whole network" : $"Agent {Agent}";
}

/// <summary>What every form of export reads. The numbers come from the runtime's own controller, so they agree.</summary>
internal sealed class ExportedController
{
    public const string NothingLearned = "Nothing was learned: this is the gain that learning started from.";

    private readonly Controller controller;

    public ExportedController(StoredController stored)
    {
        Stored = stored;
        controller = stored.CreateController();
        string[] states = Defaults(DefaultNames.State, Network.States);
        string[] inputs = Defaults(DefaultNames.Input, Network.Inputs);
        States = Field.For((stored.Signals?.States ?? states.Select<string, Signal>(name => new StateSignal(name))).Zip(states));
        Inputs = Field.For((stored.Signals?.Inputs ?? inputs.Select<string, Signal>(name => new InputSignal(name))).Zip(inputs));
        Controlled = [.. Enumerable.Range(0, Network.AgentCount).Where(agent => Network.Inputs(agent) > 0)];
    }

    public StoredController Stored { get; }

    public Network Network => controller.Gain.Network;

    public OperatingPoint Point => controller.Point;

    public Field[] States { get; }

    public Field[] Inputs { get; }

    /// <summary>The agents that have inputs.</summary>
    public int[] Controlled { get; }

    /// <summary>A plain gain on deviations needs only its stateless functions.</summary>
    public bool HasNamedApi => Network.HasMemory || (Stored.Signals is not null && Controlled.Length > 0);

    /// <summary>The whole network, and then each agent that has inputs.</summary>
    public IEnumerable<Scope> Scopes =>
        Controlled
            .Select(agent => new Scope(agent, [agent], this[agent].Observed, InputsOf(agent)))
            .Prepend(new(null, Controlled, [.. Enumerable.Range(0, States.Length)], [.. Enumerable.Range(0, Inputs.Length)]));

    /// <summary>The result's notes, after a warning if nothing was learned.</summary>
    public string[] Notes => Stored.IsInitialGain ? [NothingLearned, .. Stored.Notes] : Stored.Notes;

    public AgentController this[int agent] => controller.Agents[agent];

    /// <summary>The positions of an agent's inputs in the network's input vector.</summary>
    public int[] InputsOf(int agent) => [.. Enumerable.Range(Network.InputOffset(agent), Network.Inputs(agent))];

    /// <summary>By rows.</summary>
    public double[] SumsForOffset(int agent) => [.. this[agent].SumsForOffset.SelectMany(row => row)];

    /// <summary>What a column multiplies, in words.</summary>
    public string Describe(GainColumn column)
    {
        string name = (column.Term == Term.Input ? Inputs : States)[column.Position(Network)].Signal.Name;
        return column switch
        {
            { Term: Term.Sum } => $"sum of {name}",
            { Lag: 0 } => name,
            { Lag: 1 } => $"{name}, 1 step ago",
            _ => $"{name}, {column.Lag} steps ago",
        };
    }

    private string[] Defaults(Func<int, int, string> name, Func<int, int> count) =>
        [
            .. from agent in Enumerable.Range(0, Network.AgentCount)
            from k in Enumerable.Range(0, count(agent))
            select name(agent, k),
        ];
}
