using CsCheck;

namespace MalspiGen.Tests;

public static class RandomNetworks
{
    /// <summary>Up to nine agents of mixed sizes, some without inputs, on graphs from empty to cyclic.</summary>
    public static Gen<AgentSpec[]> Specs { get; } =
        Gen.Select(Gen.Int[1, 9], Gen.Double[0, 0.3], Gen.Int)
            .Select(
                (count, density, seed) =>
                {
                    var random = new Random(seed);
                    return Enumerable
                        .Range(0, count)
                        .Select(i => new AgentSpec(random.Next(1, 3), random.Next(3), Set(i), Set(i), Set(i)))
                        .ToArray();

                    int[] Set(int owner) =>
                        [.. Enumerable.Range(0, count).Where(other => other == owner || random.NextDouble() < density)];
                }
            );

    public static Gen<(Scenario Scenario, Plant Plant)> Plants { get; } =
        Gen.Select(Specs, Gen.Int)
            .Select(
                (specs, seed) =>
                {
                    var scenario = new TestScenario(specs);
                    return ((Scenario)scenario, StablePlant(scenario.Network, new Random(seed)));
                }
            );

    /// <summary>Each row of A + B K sums to less than 1 in magnitude, so the initial gain stabilizes the plant.</summary>
    public static Plant StablePlant(Network network, Random random)
    {
        return new(network, agent =>
        {
            (agent.A, agent.B, agent.K) = (Fill(agent.A, 0.8), Fill(agent.B, 1), Fill(agent.K, 0.15));
            (agent.S, agent.R, agent.Noise) = (Definite(agent.S), Definite(agent.R), 0.5 + random.NextDouble());
        });

        double[][] Fill(double[][] shape, double rowSum) =>
            [
                .. shape
                    .Select(row => row.Select(_ => random.NextDouble() - 0.5).ToArray())
                    .Select(row => row.Select(entry => entry * rowSum / row.Sum(Math.Abs)).ToArray()),
            ];

        double[][] Definite(double[][] shape)
        {
            double[][] root = Fill(shape, 2);
            return
            [
                .. root.Select(
                    (first, i) =>
                        root.Select((second, j) => first.Zip(second, (a, b) => a * b).Sum() + (i == j ? 0.1 : 0)).ToArray()
                ),
            ];
        }
    }
}
