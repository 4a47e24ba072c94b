using MalspiGen.Numerics;
using MalspiGen.Sampling;

namespace MalspiGen.Guarded;

/// <summary>Sets the limits at which a rollout is cut short, and remembers the gain to go back to.</summary>
internal sealed class BlowUpWatch(Gain initial, int iterations)
{
    // Relative to each state's own peak so far, so that units do not matter.
    private const double Headroom = 20;

    private readonly double[] limits = new double[initial.Network.StateCount], peaks = new double[initial.Network.StateCount];
    private readonly Gain survivor = initial.Clone();
    private readonly List<bool> survived = new(iterations);

    public int BlowUps { get; private set; }

    /// <summary>None for the initial gain, since there is nothing to go back to from there.</summary>
    public ReadOnlySpan<double> LimitsFor(Gain gain) => gain.Values.AsSpan().SequenceEqual(initial.Values) ? [] : limits;

    /// <summary>Whether the gain after this many steps may be handed over. Once one has blown up, only those that were tried may.</summary>
    public bool Allows(int steps) => BlowUps == 0 || (steps < survived.Count && survived[steps]);

    /// <summary>Notes how the gain's rollout went. If it was cut short, overwrites the gain with an earlier one and returns false.</summary>
    public bool Accept(Rollout rollout, Gain gain)
    {
        survived.Add(!rollout.WasCutShort);
        if (rollout.WasCutShort)
        {
            BlowUps++;
            if (gain.Values.AsSpan().SequenceEqual(survivor.Values))
            {
                initial.CopyTo(survivor);
            }

            survivor.CopyTo(gain);
            return false;
        }

        gain.CopyTo(survivor);
        for (int state = 0; state < limits.Length; state++)
        {
            peaks[state] = Math.Max(peaks[state], Vectors.MaxAbs(rollout.States.Row(state)));
            limits[state] = peaks[state] > 0 ? Headroom * peaks[state] : double.PositiveInfinity;
        }

        return true;
    }
}
