namespace MalspiGen.Tests;

/// <summary>The network of data/mixed.plant.json.</summary>
[Scenario(agents: 6, states: 1, inputs: 2)]
[Agent(3, States = 2, Inputs = 1)]
[Agent(4, States = 2)]
[Agent(5, Inputs = 1)]
[Edge(Coupling.State, 5, 2), Edge(Coupling.State, 5, 3), Edge(Coupling.State, 0, 4), Edge(Coupling.State, 0, 5)]
[Edge(Coupling.Observation, 5, 1), Edge(Coupling.Observation, 0, 2), Edge(Coupling.Observation, 1, 3)]
[Edge(Coupling.Cost, 3, 1), Edge(Coupling.Cost, 0, 4), Edge(Coupling.Cost, 1, 4)]
public partial class Mixed;
