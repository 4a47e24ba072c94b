namespace MalspiGen.Extending;

/// <summary>A method of your own for turning rollouts into gains. Each run has its own instance, on one thread.</summary>
/// <remarks>
/// A <see cref="CustomRecipe"/> gives it a name. It has no safeguard, so its last gain is the result. If it throws, or gives a
/// number that is not finite, that run ends as diverged, with the cause in its notes.
/// </remarks>
public abstract class Learner
{
    /// <summary>
    /// The gradient of the summed cost that the last <see cref="Improve"/> estimated, for a trace. Null leaves that to the
    /// <see cref="Critics"/> that it used, if any.
    /// </summary>
    public virtual GainBlocks? Gradient => null;

    /// <summary>
    /// The number of rollouts that share a live iteration's samples. Each starts from a reset, and has its own calls of
    /// <see cref="PlanRollout"/> and <see cref="Improve"/>. It is read once.
    /// </summary>
    public virtual int RolloutsInIteration => 1;

    /// <summary>Chooses the gain that the next live rollout is collected under, unless the settings name one.</summary>
    /// <param name="gain">A copy of the current gain, to change or to leave.</param>
    public virtual void PlanRollout(GainBlocks gain) { }

    /// <summary>Learns from one rollout.</summary>
    /// <param name="gain">The current gain, to be changed in place.</param>
    /// <param name="samples">The new rollout, or in every iteration the whole of a log. It is valid only during the call.</param>
    public abstract void Improve(GainBlocks gain, Samples samples);
}
