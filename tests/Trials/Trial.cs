namespace MalspiGen.Tests;

/// <summary>How one run did, and what it said.</summary>
/// <param name="Ratio">The exact cost of the gain handed over, as a multiple of the optimum.</param>
/// <param name="Outcome">The run's outcome.</param>
/// <param name="Notes">Its notes.</param>
/// <param name="IsVouchedFor">False when it kept the initial gain and did not call that a success.</param>
public sealed record Trial(double Ratio, LearningOutcome Outcome, IReadOnlyList<string> Notes, bool IsVouchedFor)
{
    public static Trial Of(double ratio, Gain gain, Gain initial, LearningOutcome outcome, IReadOnlyList<string> notes) =>
        new(ratio, outcome, notes, outcome == LearningOutcome.Completed || !gain.HasSameValues(initial));
}
