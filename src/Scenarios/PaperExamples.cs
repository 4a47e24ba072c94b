namespace MalspiGen.Scenarios;

/// <summary>The plant of Syed and Bai's examples, on whatever graphs a scenario declares.</summary>
public abstract class PaperExample : Scenario
{
    // The paper gives no blocks between agents; a hundredth of an agent's own is our choice.
    private const double NeighbourShare = 0.01;

    internal static readonly double[][] A =
    [
        [0.95, 0.01, 0],
        [0.01, 0.95, 0.01],
        [0, 0.01, 0.95],
    ];
    internal static readonly double[][] B =
    [
        [1, 0.1],
        [0, 0.1],
        [0, 0.1],
    ];

    public override Plant CreatePlant() => new(Network, DefineAgent);

    /// <summary>The weight between two members of a cost set of some size, on each of their three states.</summary>
    internal static double StateWeight(int first, int second, int members) => (first == second ? 200.0 : -10.0) / members;

    private void DefineAgent(AgentModel agent)
    {
        foreach (int driver in Network.StateSet(agent.Index))
        {
            agent.SetDynamics(driver, A, B, scale: driver == agent.Index ? 1 : NeighbourShare);
        }

        var costSet = Network.CostSet(agent.Index);
        foreach (int first in costSet)
        {
            foreach (int second in costSet)
            {
                double s = StateWeight(first, second, costSet.Count);
                double r = first == second ? 1 : 0;
                agent.SetCost(first, second, s: [[s, 0, 0], [0, s, 0], [0, 0, s]], r: [[r, 0], [0, r]]);
            }
        }
    }
}

[Scenario(agents: 8, states: 3, inputs: 2)]
[Topology(Coupling.State | Coupling.Observation, Shape.AlternatingRing)]
public partial class Example1 : PaperExample
{
    public override string Source => "Syed and Bai, L4DC 2025, Example 1; agent dynamics from Krauth, Tu and Recht 2019";
}

[Scenario(agents: 20, states: 3, inputs: 2)]
public sealed partial class Example1N20 : Example1;

[Scenario(agents: 40, states: 3, inputs: 2)]
public sealed partial class Example1N40 : Example1;

[Scenario(agents: 1000, states: 3, inputs: 2)]
public sealed partial class Example1N1000 : Example1;

[Scenario(agents: 10_000, states: 3, inputs: 2)]
public sealed partial class Example1N10000 : Example1;

[Scenario(agents: 100_000, states: 3, inputs: 2)]
public sealed partial class Example1N100000 : Example1
{
    public override LearningSettings Defaults => new() { Recipe = Recipe.Identified, MemoryLimit = 6L << 30 };
}

[Scenario(agents: 8, states: 3, inputs: 2)]
[Topology(Coupling.Observation | Coupling.Cost, Shape.Star)]
public partial class Example2 : PaperExample
{
    public override string Source => "Syed and Bai, L4DC 2025, Example 2; agent dynamics from Krauth, Tu and Recht 2019";
}

[Scenario(agents: 20, states: 3, inputs: 2)]
public sealed partial class Example2N20 : Example2;

[Scenario(agents: 40, states: 3, inputs: 2)]
public sealed partial class Example2N40 : Example2;
