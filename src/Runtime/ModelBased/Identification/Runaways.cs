using MalspiGen.Sampling;
using MathNet.Numerics.Statistics;

namespace MalspiGen.ModelBased.Identification;

/// <summary>
/// Leaves out the far end of each episode that ran away. Its squares would bury the noise in the rounding of every sum, and a
/// real system is far from linear there.
/// </summary>
internal static class Runaways
{
    // A state is far out at this many times the size that it has in its smallest few samples, near the episodes' starts.
    private const double FarOut = 3000;
    private const double Smallest = 0.05;

    public static Rollout Trim(Rollout rollout) => rollout.Restarts > 0 ? WithoutFarSamples(rollout) : rollout;

    private static Rollout WithoutFarSamples(Rollout rollout)
    {
        var isFarOut = new bool[rollout.Count];
        for (int state = 0; state < rollout.States.Rows; state++)
        {
            double[] magnitudes = [.. rollout.States.Row(state).ToArray().Select(Math.Abs)];
            double bound = FarOut * magnitudes.Quantile(Smallest);
            for (int t = 0; bound > 0 && t < magnitudes.Length; t++)
            {
                isFarOut[t] |= magnitudes[t] > bound;
            }
        }

        var (states, inputs) = (rollout.States.Transposed(), rollout.Inputs.Transposed());
        var (costs, next) = (rollout.Costs.Transposed(), rollout.NextStates.Transposed());
        var kept = Rollout.ForTransitions(rollout.Network, rollout.Count);
        foreach (int t in Enumerable.Range(0, rollout.Count).Where(t => !isFarOut[t]))
        {
            bool follows = t > 0 && rollout.Ages[t] > 0 && !isFarOut[t - 1];
            kept.Append(states.Row(t), inputs.Row(t), costs.Row(t), next.Row(t), follows);
        }

        return kept.Count > 0 ? kept : rollout;
    }
}
