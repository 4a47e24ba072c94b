namespace MalspiGen.Sampling;

/// <summary>
/// A simulation with noisy sensors. Like a rig, it logs the cost of its readings; unlike one, it also knows the true cost.
/// </summary>
internal interface IScoredEnvironment : IEnvironment
{
    /// <summary>Whether steps give the cost of the true state, which is what a gain is scored by.</summary>
    bool IsScoring { set; }
}
