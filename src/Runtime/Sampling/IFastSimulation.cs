namespace MalspiGen.Sampling;

/// <summary>An episode to simulate, and the bounds that it must keep within.</summary>
/// <param name="Gain">The gain.</param>
/// <param name="Seed">The seed of the initial state and the process noise.</param>
/// <param name="StopsEarly">Whether exponential growth counts as running away.</param>
internal readonly record struct Episode(Gain Gain, int Seed, bool StopsEarly);

/// <summary>
/// A simulation that does a whole episode at once, with the same random numbers as when it is stepped. It gives up on an
/// episode that leaves its bounds, which is then stepped to find out just where.
/// </summary>
internal interface IFastSimulation
{
    /// <summary>What all the agents paid over the last episode that kept within its bounds.</summary>
    double TotalCost { get; }

    bool TryCollect(Episode episode, int explorationSeed, double[] exploration, ReadOnlySpan<double> limits, Rollout rollout);

    /// <summary>Adds each step's total cost to its block, as <see cref="Measurement"/> has them.</summary>
    bool TryMeasure(Episode episode, int steps, ReadOnlySpan<double> limits, double[] blocks);
}
