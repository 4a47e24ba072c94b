namespace MalspiGen.Tests;

/// <summary>
/// Undamped generators, sampled every 4 ms, on a ring with a short chord from every other one. Each reads only itself.
/// </summary>
public static class GeneratorGrid
{
    private const double Period = 0.004;
    private const double Stiffness = 1.5;

    public static (Scenario Scenario, Plant Plant) Create(int count)
    {
        var random = new Random(0);
        var agents = Enumerable.Range(0, count);
        var chords = agents.Where(from => from % 2 == 0).Select(from => (From: from, To: (from + random.Next(2, 10)) % count));
        (int From, int To)[] lines = [.. agents.Select(from => (from, (from + 1) % count)), .. chords];
        double[] inertias = [.. agents.Select(_ => 0.8 + (1.2 * random.NextDouble()))];
        var scenario = new TestScenario([.. agents.Select(agent => new AgentSpec(2, 1, Near(agent), [agent], [agent]))], hops: 1);
        return (scenario, new(scenario.Network, [.. agents.Select(_ => 0)], model =>
        {
            int[] near = Near(model.Index);
            int own = Array.IndexOf(near, model.Index);
            double push = Period / inertias[model.Index];
            double[] angle = [.. near.SelectMany(agent => agent == model.Index ? new[] { 1, Period } : [0, 0])];
            double[] speed = [.. near.SelectMany(_ => new[] { Stiffness * push, 0 })];
            speed[2 * own] = -Stiffness * push * (near.Length - 1);
            speed[(2 * own) + 1] = 1;
            model.A = [angle, speed];
            model.B = [new double[near.Length], [.. near.Select(agent => agent == model.Index ? push : 0)]];
            model.S = [[1, 0], [0, 0.1]];
            model.R = [[1]];
        }));

        int[] Near(int agent) =>
            [.. lines.Where(line => line.From == agent || line.To == agent).SelectMany(Ends).Distinct().Order()];

        static int[] Ends((int From, int To) line) => [line.From, line.To];
    }
}
