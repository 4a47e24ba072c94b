namespace MalspiGen.Sampling;

/// <summary>What a gain was seen to cost without exploration.</summary>
/// <param name="Cost">The average stage cost per agent; infinite if the state blew up.</param>
/// <param name="Blocks">
/// The total cost of each tenth of the episode, summed errors included, from which a difference gets its error.
/// </param>
internal sealed record Measurement(double Cost, double[] Blocks)
{
    public const int BlockCount = 10;

    private const double ClearGrowth = 1.5;

    public static Measurement BlownUp { get; } = new(double.PositiveInfinity, []);

    /// <summary>The block that a step of an episode counts toward.</summary>
    public static int BlockOf(int step, int steps) => (int)((long)step * Math.Min(BlockCount, steps) / steps);

    public bool BlewUp => double.IsInfinity(Cost);

    /// <summary>Whether the second half of the episode cost clearly more, for each step, than its first fifth.</summary>
    public bool WasGrowing =>
        Blocks.Length == BlockCount && Blocks[(BlockCount / 2)..].Average() > ClearGrowth * Blocks[..(BlockCount / 5)].Average();

    /// <summary>The cost of the whole episode, summed errors included.</summary>
    public double Total => BlewUp ? double.PositiveInfinity : Blocks.Sum();
}
