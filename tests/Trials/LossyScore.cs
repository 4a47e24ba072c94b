using MathNet.Numerics.LinearAlgebra;

namespace MalspiGen.Tests;

/// <summary>The exact mean-square cost of a gain on Example 2 when each agent's command arrives with some probability.</summary>
public static class LossyScore
{
    private const int Agents = 8;
    private const int States = 3;
    private const int Inputs = 2;

    /// <summary>J* for each share of commands that arrive, from the NumPy oracle.</summary>
    public static IReadOnlyDictionary<double, double> Optima { get; } =
        new Dictionary<double, double> { [0.5] = 2569.571144366537, [0.3] = 3000.6065943591702 };

    /// <summary>Infinite unless the gain stabilizes the plant in mean square.</summary>
    public static double Cost(Gain gain, double arrival)
    {
        var agents = TestData.Json("plants/example2.json")["agents"]!;
        var network = gain.Network;
        var a = Assemble("A", States, States, agent => [agent], network.StateSet);
        var b = Assemble("B", States, Inputs, agent => [agent], network.StateSet);
        var s = Assemble("S", States, States, network.CostSet, network.CostSet);
        var r = Assemble("R", Inputs, Inputs, network.CostSet, network.CostSet);
        var k = Assemble("K", Inputs, States, agent => [agent], network.ObservationSet);
        var mean = a + (arrival * b * k);
        var stage = (s + (k.Transpose() * r * k)) / Agents;
        var sameRadio = Matrix<double>.Build.Dense(b.ColumnCount, b.ColumnCount, (i, j) => i / Inputs == j / Inputs ? 1 : 0);
        var value = stage;
        for (double before = 0; value.Trace() - before > 1e-11 * before;)
        {
            before = value.Trace();
            var jitter = arrival * (1 - arrival) * sameRadio.PointwiseMultiply(b.Transpose() * value * b);
            value = stage + (mean.Transpose() * value * mean) + (k.Transpose() * jitter * k);
            if (value.Trace() > 1e12 * stage.Trace())
            {
                return double.PositiveInfinity;
            }
        }

        return value.Trace();

        Matrix<double> Assemble(
            string key,
            int height,
            int width,
            Func<int, IReadOnlyList<int>> rows,
            Func<int, IReadOnlyList<int>> columns
        )
        {
            var whole = Matrix<double>.Build.Dense(Agents * height, Agents * width);
            for (int agent = 0; agent < Agents; agent++)
            {
                double[][] block = key == "K" ? gain[agent] : agents[agent]![key]!.Rows();
                foreach (var (i, row) in Coordinates(rows(agent), height).Index())
                {
                    foreach (var (j, column) in Coordinates(columns(agent), width).Index())
                    {
                        whole[row, column] += block[i][j];
                    }
                }
            }

            return whole;
        }
    }

    private static IEnumerable<int> Coordinates(IReadOnlyList<int> set, int size) =>
        set.SelectMany(agent => Enumerable.Range(agent * size, size));
}
