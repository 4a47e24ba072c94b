using MalspiGen.ModelBased.Identification;
using MalspiGen.Numerics;
using MalspiGen.Sampling;
using static MalspiGen.Tests.Closeness;

namespace MalspiGen.Tests;

public class MomentTests
{
    [Theory]
    [InlineData(1, -1, 1)]
    [InlineData(2, -1, 1)]
    [InlineData(3, -1, 1)]
    [InlineData(500, -1, 1)]
    [InlineData(1025, -1, 1)]
    [InlineData(1100, 600, 1)]
    [InlineData(60, -1, 1e-3)]
    public void Shared_moments_equal_those_summed_one_depth_at_a_time(int count, int breakAt, double decay)
    {
        var network = new Mixed().Network;
        var layout = new Regressors(network, 3);
        var workspace = new Workspace();
        var source = new GaussianSource(0);
        var shared = new ShallowMoments(layout, new());
        LaggedMoments[] plain = [new(layout, 0, new()), new(layout, 1, new())];
        for (int round = 0; round < 4; round++)
        {
            var rollout = Rollout.ForTransitions(network, count);
            for (int t = 0; t < count; t++)
            {
                double size = Math.Pow(decay, t);
                double[] costs = new double[network.AgentCount];
                rollout.Append(
                    Draw(network.StateCount, size),
                    Draw(network.InputCount, size),
                    costs,
                    Draw(network.StateCount, size),
                    t != breakAt
                );
            }

            var samples = new ShiftedSamples(rollout, null, null);
            shared.Add(samples, round * count, workspace);
            foreach (var moments in plain)
            {
                for (int first = 0, batch = moments.BatchFor(count); first < count; first += batch)
                {
                    moments.Checkpoint((round * count) + first);
                    moments.AddBatch(samples, first, Math.Min(first + batch, count), workspace);
                }
            }
        }

        foreach (var (expected, actual) in plain.Zip([shared.Present, shared.Recent]))
        {
            Assert.Equal(expected.Middle, actual.Middle);
            Assert.All(Upper(expected).Zip(Upper(actual)), rows => AssertClose(rows.First, rows.Second, 1e-12));
        }

        double[] Draw(int length, double size) => [.. Enumerable.Range(0, length).Select(_ => size * source.Next())];

        double[][] Upper(LaggedMoments moments) => [.. moments.Weighted(3, 1, workspace).ToArrays().Select((row, i) => row[i..])];
    }
}
