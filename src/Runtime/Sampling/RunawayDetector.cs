namespace MalspiGen.Sampling;

/// <summary>Tells, from the state's largest entry alone, when an episode has run away. It needs no scale from anyone.</summary>
internal sealed class RunawayDetector
{
    public const double Overflowing = 1e60;

    // Whatever the limits, a state this many times larger than any in the opening steps has run away.
    private const int OpeningSteps = 16;
    private const double RunawayGrowth = 1e6;

    // Growth is exponential when the peak has risen this much over the last half of a stretch, and over the quarter before
    // that. A jump does only the first, and growth like a power of time does only the second.
    private const double HalfGrowth = 30;
    private const double QuarterGrowth = 5;

    private const int ShortestStretch = 16;

    private readonly List<double> peaks = [];
    private double ceiling;
    private double opening;
    private double bound;
    private bool watchesGrowth;

    /// <summary>Starts the first episode of a rollout.</summary>
    /// <param name="magnitude">The initial state's largest entry.</param>
    /// <param name="early">Whether to stop at the first plain sign of exponential growth.</param>
    public void Start(double magnitude, bool early)
    {
        watchesGrowth = early;
        bound = Overflowing;
        Restart(magnitude);
    }

    /// <summary>Starts a further episode, which ends where the one that ran away was halfway.</summary>
    public void Restart(double magnitude)
    {
        // Under a bound that the first step passes, no episode would give a sample.
        bound *= watchesGrowth && peaks.Count == 1 && bound < Overflowing ? 2 : 1;
        ceiling = Overflowing;
        opening = magnitude;
        peaks.Clear();
        peaks.Add(magnitude);
    }

    public bool HasRunAway(int time, double magnitude)
    {
        if (magnitude > Math.Min(ceiling, bound) || (watchesGrowth && GrowsExponentially(magnitude)))
        {
            return true;
        }

        if (time < OpeningSteps || opening == 0)
        {
            opening = Math.Max(opening, magnitude);
        }
        else
        {
            ceiling = Math.Min(RunawayGrowth * opening, Overflowing);
        }

        return false;
    }

    private bool GrowsExponentially(double magnitude)
    {
        int time = peaks.Count;
        peaks.Add(Math.Max(peaks[^1], magnitude));
        if (magnitude < peaks[^1] || time < 4)
        {
            return false;
        }

        // A state that escapes late, as under a saturated input, grows only over the end of the episode.
        int stretch = time;
        while (!HasGrownOver(stretch) && stretch >= 2 * ShortestStretch)
        {
            stretch /= 2;
        }

        bool grows = HasGrownOver(stretch);
        bound = grows ? 2 * PeakWithin(stretch, stretch / 2) : bound;
        return grows;
    }

    private bool HasGrownOver(int stretch)
    {
        double half = PeakWithin(stretch, stretch / 2);
        double quarter = PeakWithin(stretch, stretch / 4);
        return quarter > 0 && peaks[^1] > HalfGrowth * half && half > QuarterGrowth * quarter;
    }

    /// <summary>The peak so far, some steps into the stretch that ends now.</summary>
    private double PeakWithin(int stretch, int steps) => peaks[peaks.Count - 1 - stretch + steps];
}
