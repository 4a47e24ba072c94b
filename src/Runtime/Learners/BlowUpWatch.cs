using MalspiGen.Numerics;
using MalspiGen.Sampling;
using MalspiGen.Scheduling;

namespace MalspiGen.Learners;

/// <summary>Sets the limits at which a rollout is cut short, and remembers the gain to go back to.</summary>
/// <remarks>Limits are relative to each state's own size, so that units do not matter.</remarks>
internal sealed class BlowUpWatch(Network network, int iterations, WorkerPool pool)
{
    // A rollout is cut short at this many times a state's peak under the first gain that worked.
    private const double OverPeak = 20;

    // Or at this many times its mean magnitude under a later gain. A later peak would lift the limit with each near miss.
    private const double OverMean = 80;

    private readonly double[] limits = new double[network.StateCount];
    private readonly double[] sizes = new double[network.StateCount];
    private readonly Gain survivor = new(network);
    private readonly List<bool> survived = new(iterations + 1);
    private Action<int>? widenState;
    private (Rollout Rollout, bool ByPeak) current;

    /// <summary>The first gain that got through a whole rollout; null until there is one.</summary>
    public Gain? Fallback { get; private set; }

    public int BlowUps { get; private set; }

    /// <summary>Whether the state ran away under the very first gain.</summary>
    public bool StartRanAway => Failed(0);

    /// <summary>None for the fallback, or before it, since there is nothing to go back to from there.</summary>
    public ReadOnlySpan<double> LimitsFor(Gain gain) => Fallback?.HasSameValues(gain) != false || limits[0] == 0 ? [] : limits;

    /// <summary>
    /// Whether the gain after this many steps may be handed over. Once one has blown up, only those that were tried may.
    /// </summary>
    public bool Allows(int steps) => steps < survived.Count ? survived[steps] : BlowUps == 0 && Fallback is not null;

    /// <summary>Whether the gain after this many steps was tried, and blew up.</summary>
    public bool Failed(int steps) => steps < survived.Count && !survived[steps];

    /// <summary>
    /// Notes how a gain's own rollout went. If it was cut short, overwrites the gain with an earlier one and returns false.
    /// </summary>
    public bool Accept(Rollout rollout, Gain gain)
    {
        bool wasLimited = !LimitsFor(gain).IsEmpty;
        bool isKept = Accept(gain, blewUp: rollout.WasCutShort || rollout.Restarts > 0);
        if (survived[^1])
        {
            Widen(rollout, byPeak: !wasLimited);
        }

        return isKept;
    }

    /// <summary>
    /// Notes how a trial of the gain went. If it passed the limits, overwrites it with an earlier one and returns false.
    /// </summary>
    public bool Accept(Gain gain, bool blewUp)
    {
        survived.Add(!blewUp);
        if (!blewUp)
        {
            Fallback ??= gain.Clone();
            gain.CopyTo(survivor);
            return true;
        }

        // Without limits the episodes were short and bounded, and their samples are the way to a stabilizing gain.
        if (LimitsFor(gain).IsEmpty)
        {
            Fallback = null;
            return true;
        }

        BlowUps++;
        if (gain.HasSameValues(survivor))
        {
            Fallback!.CopyTo(survivor);
        }

        survivor.CopyTo(gain);
        return false;
    }

    /// <summary>Widens the limits to suit a rollout that went well.</summary>
    public void Widen(Rollout rollout, bool byPeak)
    {
        current = (rollout, byPeak);
        pool.ForBlocks(limits.Length, widenState ??= Widen);
    }

    private void Widen(int state)
    {
        var path = current.Rollout.States.Row(state);
        double size = current.ByPeak ? OverPeak * Vectors.MaxAbs(path) : OverMean * Vectors.SumAbs(path) / path.Length;
        sizes[state] = Math.Max(sizes[state], size);
        limits[state] = sizes[state] > 0 ? sizes[state] : double.PositiveInfinity;
    }
}
