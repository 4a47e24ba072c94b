using MalspiGen.ModelBased.Identification;
using MalspiGen.ModelBased.Safeguard;
using MalspiGen.ModelBased.Synthesis;
using MalspiGen.Models;

namespace MalspiGen.ModelBased.Identified;

/// <summary>
/// Keeps each loop's peak sensitivity Ms within a limit: it designs, raises the weights on the inputs of the loops that are over
/// it, and designs again.
/// </summary>
internal sealed class SensitivityTuner(FittedModel fitted, StructuredDescent descent)
{
    private const int MostRounds = 30;
    private const int StepsInRound = 60;
    private const double Tolerance = 1e-5;

    // Ms falls only slowly as a weight rises, so the weight grows by this power of Ms over the limit, within these factors.
    private const double Power = 4;
    private const double LeastGrowth = 1.3;
    private const double MostGrowth = 5;

    // An input that has next to no weight starts from this share of what noise on it would cost.
    private const double FirstShare = 0.01;

    /// <summary>
    /// The first design within the limit, or failing that the nearest, with its penalties. Null if the start is unstable.
    /// </summary>
    public (Gain Gain, double[] Penalties)? Design(Gain start, double limit, TrustRegion region)
    {
        var gain = start.Clone();
        var penalties = new double[fitted.Network.InputCount];
        (Gain, double[])? nearest = null;
        double least = double.PositiveInfinity;
        for (int round = 0; round < MostRounds && least > limit; round++)
        {
            var model = fitted.Best.Linear with { InputPenalties = penalties };
            descent.Forget();
            if (double.IsInfinity(descent.Descend(fitted.Best.Cost, model, gain, StepsInRound, Tolerance, region)))
            {
                break;
            }

            double[] peaks = [.. Margins.Of(model, gain, fitted.Pool, fitted.Kernels).Select(margins => margins.Sensitivity)];
            if (peaks.Max() < least)
            {
                least = peaks.Max();
                nearest = (gain.Clone(), penalties);
            }

            penalties = Raised(model, descent.NoiseCosts(), [.. peaks.Select(peak => peak / limit)]);
        }

        return nearest;
    }

    private double[] Raised(LinearModel model, double[] noiseCosts, double[] excess)
    {
        var network = fitted.Network;
        double[] penalties = [.. model.InputPenalties!];
        foreach (int agent in Enumerable.Range(0, network.AgentCount).Where(agent => excess[agent] > 1))
        {
            double growth = Math.Clamp(Math.Pow(excess[agent], Power), LeastGrowth, MostGrowth);
            for (int k = 0; k < network.Inputs(agent); k++)
            {
                int input = network.InputOffset(agent) + k;
                double weight = Math.Max(model.Costs.OwnInputWeight(agent, k) + penalties[input], FirstShare * noiseCosts[input]);
                penalties[input] += (growth - 1) * weight;
            }
        }

        return penalties;
    }
}
