namespace MalspiGen.Scenarios;

/// <summary>Rooms that exchange heat with their neighbours and the outside, as deviations from the set point.</summary>
public abstract class Building : Scenario
{
    // The share of a temperature difference that passes each wall in one step.
    private const double Conductance = 0.3;

    private const double InputGain = 0.3;
    private const double ProcessNoise = 0.0968245836552;

    public override string Source => "Li, Tang, Zhang and Li, arXiv:1912.09135, multi-zone building";

    public override Plant CreatePlant() => new(Network, DefineRoom);

    private void DefineRoom(AgentModel room)
    {
        // A room has a wall to each neighbour and one to the outside: as many as its state set has members.
        var rooms = Network.StateSet(room.Index);
        room.SetDynamics(from: room.Index, a: [[1 - (Conductance * rooms.Count)]], b: [[InputGain]]);
        foreach (int neighbour in rooms.Where(other => other != room.Index))
        {
            room.SetDynamics(from: neighbour, a: [[Conductance]]);
        }

        room.S = [[1]];
        room.R = [[0.01]];
        room.Noise = ProcessNoise;
    }
}

[Scenario(agents: 4, states: 1, inputs: 1)]
[Topology(Coupling.State, Shape.Grid)]
public sealed partial class Building4 : Building;

[Scenario(agents: 20, states: 1, inputs: 1, Hops = 1)]
[Topology(Coupling.State, Shape.TwoWayChain)]
public partial class Building20 : Building;

[Scenario(agents: 1000, states: 1, inputs: 1, Hops = 1)]
public sealed partial class Building1000 : Building20;
