using MalspiGen.Numerics;
using MalspiGen.Sampling;

namespace MalspiGen.Plants;

/// <summary>What a simulation tells its tiles to do, and the states that they exchange between windows.</summary>
internal sealed class EpisodePlan(int states)
{
    public Episode Episode { get; set; }

    public int Steps { get; set; }

    /// <summary>The steps to take now.</summary>
    public Range Window { get; set; }

    /// <summary>Where the steps go, and how they explore; null for a measurement.</summary>
    public (Rollout Rollout, int Seed, double[] Levels)? Collection { get; set; }

    /// <summary>Room for the process noise of the whole episode, if it is kept.</summary>
    public (Matrix Rows, bool IsDrawn) KeptNoise { get; set; }

    /// <summary>The magnitude that each state may reach.</summary>
    public double[] Limits { get; } = new double[states];

    /// <summary>The sources of sequential noise, which only a network of one tile uses.</summary>
    public GaussianSource NoiseSource { get; } = new(0);

    public GaussianSource ExplorationSource { get; } = new(0);

    /// <summary>The states at the start of the window.</summary>
    public double[] States { get; private set; } = new double[states];

    /// <summary>The states at its end, each written by the tile that owns it.</summary>
    public double[] NextStates { get; private set; } = new double[states];

    public void Exchange() => (States, NextStates) = (NextStates, States);
}
