using MalspiGen.Learners;
using MalspiGen.ModelBased.Identification;
using MalspiGen.ModelBased.Synthesis;

namespace MalspiGen.ModelBased.Safeguard;

/// <summary>Replaces a gain that is unstable on the model: by one nearer a gain that worked, or else by a search.</summary>
/// <param name="fitted">The model.</param>
/// <param name="start">The gain that learning started from.</param>
/// <param name="watch">Knows a gain that worked, on live data.</param>
internal sealed class Recovery(FittedModel fitted, Gain start, BlowUpWatch? watch)
{
    private const int Halvings = 3;
    private const int StepsToStrengthen = 10;

    // A search for a stabilizing gain that failed is tried again once the samples have grown this many times.
    private const double RetryGrowth = 1.5;

    private long failedSearchAt;

    /// <summary>Whether a stabilizing gain had to be looked for, and was found.</summary>
    public bool HasSearched { get; private set; }

    /// <summary>Overwrites the gain if there is a way out.</summary>
    /// <param name="gain">The unstable gain.</param>
    /// <param name="frozen">The agents whose gains a search must leave as they are.</param>
    public void Recover(Gain gain, bool[] frozen)
    {
        var known = watch?.Fallback ?? start;
        for (int halving = Halvings - 1; halving >= 0 && !known.HasSameValues(gain); halving--)
        {
            var candidate = gain.Toward(known, share: Math.ScaleB(1, -halving));
            if (double.IsFinite(fitted.Best.CostOf(candidate)))
            {
                candidate.CopyTo(gain);
                return;
            }
        }

        // A young model is not believed over a gain that was seen to work.
        bool isBelieved = watch?.Fallback is null || Thresholds.Standard.HasAmpleSamples(fitted);
        if (isBelieved && fitted.Samples > RetryGrowth * failedSearchAt)
        {
            var found = Stabilizer.Find(fitted.Best.Cost, fitted.Best.Linear, gain, frozen);
            found?.CopyTo(gain);
            HasSearched |= found is not null;
            failedSearchAt = found is null ? fitted.Samples : 0;
        }
    }

    /// <summary>
    /// Overwrites a gain that is stable on the model, and yet ran away, with a better one. A barely stable loop strays far, and
    /// escapes once an input saturates.
    /// </summary>
    /// <inheritdoc cref="Recover"/>
    public void Strengthen(Gain gain, bool[] frozen)
    {
        var region = new TrustRegion(fitted.Network);
        frozen.CopyTo(region.IsFrozen, 0);
        var descent = new StructuredDescent(fitted.Network, fitted.Pool);
        descent.Descend(fitted.Best.Cost, fitted.Best.Linear, gain, StepsToStrengthen, 1e-3, region);
    }
}
