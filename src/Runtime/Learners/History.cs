using MalspiGen.Sampling;

namespace MalspiGen.Learners;

/// <summary>What the loop saw, iteration by iteration.</summary>
internal sealed class History(Gain initial)
{
    /// <summary>The initial gain, and the gain after each iteration.</summary>
    public List<Gain> Gains { get; } = [initial];

    /// <summary>How each gain did without exploration; empty if gains are not measured.</summary>
    public List<Measurement> Measurements { get; } = [];

    /// <summary>For each iteration, the wall time from its samples to the new gain.</summary>
    public List<double> StepSeconds { get; } = [];

    /// <summary>Whether the last iteration on a log left the gain as it was.</summary>
    public bool Settled { get; set; }

    /// <summary>Why the run ended before its last iteration, if it did.</summary>
    public Finding? Ending { get; set; }
}
