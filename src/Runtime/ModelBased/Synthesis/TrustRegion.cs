using System.Runtime.CompilerServices;
using MalspiGen.Numerics;

namespace MalspiGen.ModelBased.Synthesis;

/// <summary>How far a gain may move: not at all for some agents, and for the rest by a share of each input's RMS.</summary>
internal sealed class TrustRegion(Network network)
{
    /// <summary>The most that any input may change, as a share of its RMS.</summary>
    public double Radius { get; set; } = double.PositiveInfinity;

    /// <summary>Each input's variance in the data.</summary>
    public double[] InputVariances { get; } = new double[network.InputCount];

    /// <summary>The agents whose gains stay as they are.</summary>
    public bool[] IsFrozen { get; } = new bool[network.AgentCount];

    /// <summary>
    /// The largest change that a step makes to any of an agent's inputs, over its RMS in the data or under the gain.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double RelativeChange(int agent, ReadOnlySpan<double> step, Gain gain, Matrix covariance)
    {
        double largest = 0;
        for (int input = 0; input < network.Inputs(agent); input++)
        {
            var row = (input * covariance.Rows)..((input + 1) * covariance.Rows);
            double power = Math.Max(
                InputVariances[network.InputOffset(agent) + input],
                Variance(gain.Block(agent)[row], covariance)
            );
            largest = Math.Max(largest, Variance(step[row], covariance) / power);
        }

        return Math.Sqrt(largest);
    }

    private static double Variance(ReadOnlySpan<double> row, Matrix covariance)
    {
        double sum = 0;
        for (int k = 0; k < row.Length; k++)
        {
            sum += row[k] * Vectors.Dot(row, covariance.Row(k));
        }

        return Math.Max(sum, 0);
    }
}
