using MalspiGen.Numerics;
using MalspiGen.Sampling;

namespace MalspiGen.Safeguard;

/// <summary>Sets the limits at which a rollout is cut short, and remembers the gain to go back to.</summary>
internal sealed class BlowUpWatch(Gain initial, int iterations)
{
    // Limits are relative to each state's own size, so that units do not matter: its peak under the initial gain, or its mean
    // magnitude under a later one. A later peak would not do, since each near miss would lift the limit for the next.
    private const double OverPeak = 20,
        OverMean = 80;

    private readonly double[] limits = new double[initial.Network.StateCount],
        sizes = new double[initial.Network.StateCount];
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
        bool isInitial = LimitsFor(gain).IsEmpty;
        for (int state = 0; state < limits.Length; state++)
        {
            var path = rollout.States.Row(state);
            sizes[state] = Math.Max(
                sizes[state],
                isInitial ? OverPeak * Vectors.MaxAbs(path) : OverMean * Vectors.SumAbs(path) / path.Length
            );
            limits[state] = sizes[state] > 0 ? sizes[state] : double.PositiveInfinity;
        }

        return true;
    }
}
