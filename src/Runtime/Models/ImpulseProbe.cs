using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MalspiGen.Numerics;

namespace MalspiGen.Models;

/// <summary>Estimates J of a network too large to solve, from the responses to eight impulses of noise with random signs.</summary>
/// <remarks>The estimate is unbiased and always uses the same signs, so it compares gains well. A response that lasts means instability.</remarks>
internal sealed class ImpulseProbe(Network network)
{
    // Enough for a spectral radius of 0.9995 to fade.
    private const int MostSteps = 25_000;
    private const double Faded = 1e-10,
        Exploded = 1e30;

    private readonly SparseRows dynamics = new(network.StateCount + network.InputCount),
        feedback = new(network.StateCount);
    private readonly StageCosts stage = new(network);
    private readonly GaussianSource signs = new(0);
    private readonly Vector512<double>[] z = new Vector512<double>[network.StateCount + network.InputCount];
    private readonly Vector512<double>[] next = new Vector512<double>[network.StateCount];
    private readonly double[] scales = new double[network.StateCount];

    /// <summary>Infinite if the gain does not stabilize the model. States without noise are probed as if they had unit noise.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Cost(LinearModel model, Gain gain)
    {
        model.WriteDynamics(dynamics);
        gain.WriteTo(feedback, network);
        stage.Load(model);
        signs.Reseed(0);
        Span<double> lanes = stackalloc double[Vector512<double>.Count];
        for (int state = 0; state < next.Length; state++)
        {
            double deviation = model.Variances[state] > 0 ? Math.Sqrt(model.Variances[state]) : 1;
            foreach (ref double lane in lanes)
            {
                lane = Math.CopySign(deviation, signs.Next());
            }

            (next[state], scales[state]) = (Vector512.Create<double>(lanes), 1 / deviation);
        }

        var total = Vector512<double>.Zero;
        for (int step = 0; step < MostSteps; step++)
        {
            var energy = Vector512<double>.Zero;
            for (int state = 0; state < next.Length; state++)
            {
                z[state] = next[state];
                energy += next[state] * next[state] * (scales[state] * scales[state]);
            }

            double left = Vector512.Sum(energy) / lanes.Length / next.Length;
            if (!(left > Faded && left < Exploded))
            {
                return left <= Faded ? Vector512.Sum(total) / lanes.Length / network.AgentCount : double.PositiveInfinity;
            }

            feedback.Multiply(z, z.AsSpan(next.Length));
            foreach (ref readonly var term in stage.Terms)
            {
                total += term.Weight * z[term.First] * z[term.Second];
            }

            dynamics.Multiply(z, next);
        }

        return double.PositiveInfinity;
    }
}
