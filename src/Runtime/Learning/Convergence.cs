using MalspiGen.Identification;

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
                foreach (int seen in network.Observed(agent))
                {
                    for (int state = 0; state < network.States(seen); state++, entry++)
                    {
                        change += Math.Pow(after.Values[entry] - before.Values[entry], 2) * fitted[seen].StatePower(state);
                    }
                }

                if (change > Negligible * Negligible * fitted[agent].InputPower(input))
                {
                    return false;
                }
            }
        }

        return true;
    }
}
