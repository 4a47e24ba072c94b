using MalspiGen.ModelBased.Identification;
using MalspiGen.ModelBased.Synthesis;
using MalspiGen.Models;

namespace MalspiGen.ModelBased.Safeguard;

/// <summary>Finds out on the fitted model whether controllers with more memory would do much better.</summary>
internal static class MemoryAdvice
{
    private const int MostLags = 3;
    private const int Steps = 25;

    // Past inputs alone are advised if they bring this share of what both kinds of memory do.
    private const double Enough = 0.8;

    /// <summary>Null unless the model has lags, and more memory saves a worthwhile share of the best gain's cost.</summary>
    public static MemoryWouldPay? For(FittedModel fitted, Gain best, double cost)
    {
        int lags = Math.Min(fitted.Best.Order, MostLags);
        double both = Saving(lags, lags);
        if (both < Thresholds.Standard.Worthwhile)
        {
            return null;
        }

        double inputs = Saving(0, lags);
        return inputs >= Enough * both ? new(0, lags, inputs) : new(lags, lags, both);

        double Saving(int pastStates, int pastInputs)
        {
            var network = lags > 0 ? fitted.Network.WithMemory(pastStates, pastInputs) : fitted.Network;
            if (network.HasSameGainLayout(fitted.Network) || network.Augmented.StateCount > NetworkCost.MostDenseStates)
            {
                return 0;
            }

            var model = fitted.Assemble(fitted.Best.Estimates, network);
            model.Realize();
            var descent = new StructuredDescent(network, fitted.Pool);
            return 1 - (descent.Descend(model.Cost, model.Linear, best.On(network), Steps, 1e-3) / cost);
        }
    }
}
