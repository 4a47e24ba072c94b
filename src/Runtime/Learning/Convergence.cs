using MalspiGen.ModelBased.Identification;
using MalspiGen.Networks;

namespace MalspiGen.Learning;

/// <summary>Tells when iterating on a fixed set of samples has no more to give.</summary>
internal static class Convergence
{
    /// <summary>The most iterations on a log, unless the settings say otherwise.</summary>
    public const int MostIterations = 200;

    // The gain has settled when no input would change by more than this share of its RMS in the log.
    private const double Negligible = 1e-4;

    public static bool HasSettled(Gain before, Gain after, FittedModel fitted)
    {
        var network = before.Network;
        for (int agent = 0, entry = 0; agent < network.AgentCount; agent++)
        {
            for (int input = 0; input < network.Inputs(agent); input++)
            {
                double change = 0;
                foreach (var tap in network.Taps(agent))
                {
                    for (int k = 0; k < tap.Length; k++, entry++)
                    {
                        change += Math.Pow(after.Values[entry] - before.Values[entry], 2) * VarianceOf(tap, k, fitted);
                    }
                }

                if (change > Negligible * Negligible * fitted.InputVariance(agent, input))
                {
                    return false;
                }
            }
        }

        return true;
    }

    /// <summary>The variance of the signal behind a column. A summed error counts as its state.</summary>
    private static double VarianceOf(Tap tap, int k, FittedModel fitted) =>
        fitted.Network.Memory(tap.Agent).Describe(tap.Start).Kind == Remembered.Input
            ? fitted.InputVariance(tap.Agent, k)
            : fitted.StateVariance(tap.Agent, k);
}
