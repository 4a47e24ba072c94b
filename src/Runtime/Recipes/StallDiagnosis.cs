using MalspiGen.Identification;

namespace MalspiGen.Recipes;

/// <summary>Says why learning stopped short, and what would help.</summary>
internal sealed class StallDiagnosis(Network network, FittedModel fitted, GuardedCritics critics, StepProposer proposer)
{
    // Less than this share of the cost left to save is not worth a warning.
    private const double Worthwhile = 0.1;

    // A cost that was this many times higher a few iterations ago is still falling.
    private const double Progress = 1.01;

    public static string Unstable(bool isPlain) =>
        isPlain
            ? "The data shows that the initial gain does not stabilize the system. Start from a stabilizing gain."
            : "Learning stalled: the data cannot yet show that the initial gain is stable. More samples or a better-damped initial gain would help.";

    public string WithoutModel() =>
        fitted.Samples < fitted.SamplesNeeded
            ? $"Learning stalled: {fitted.Samples} samples are too few to check any step, which takes {fitted.SamplesNeeded}. Use more samples."
            : $"Learning stalled: the states and inputs around agent {fitted.FirstUnfitted} are linearly dependent in the data. More exploration would help.";

    /// <summary>Null if learning did not stall. The costs are the fitted model's.</summary>
    /// <param name="chosen">The cost of the gain handed over.</param>
    /// <param name="cheapest">The lowest cost of any gain met.</param>
    /// <param name="earlier">The cost a few iterations before the end.</param>
    public string? Explain(double chosen, double cheapest, double earlier)
    {
        if (Held(Hold.Unexcited) is { } unexcited)
        {
            return $"Learning stalled for {unexcited}: the effect of the inputs is lost in the noise. More exploration or more samples would help.";
        }

        if (Held(Hold.NoSampleCritic) is { } starved)
        {
            return critics.ShortOfRank is { } group && fitted.Samples <= group.Features
                ? $"Learning stalled for {starved}: a critic with {group.Features} features has only {fitted.Samples} samples. "
                    + "More samples, fewer hops or the identified recipe would help."
                : $"Learning stalled for {starved}: a critic is short of rank, because its features are dependent in the data. More exploration would help.";
        }

        if (Held(Hold.NoModelCritic) is { } unmodelled)
        {
            return $"Learning stalled for {unmodelled}: the data gives no stable, convex cost on a critic's set. "
                + (network.IsApproximate ? "More hops or more samples would help." : "More samples would help.");
        }

        if (chosen > (1 + Worthwhile) * cheapest)
        {
            return "Learning stalled: later gains look cheaper, but the data is too noisy to vouch for them. More exploration or more samples would help.";
        }

        double left = proposer.Savings.Sum() / network.AgentCount / chosen;
        if (left < Worthwhile || earlier > Progress * chosen)
        {
            return null;
        }

        return critics.FromSamples is not null
            ? "Learning stalled with cost left to save: the critics are mostly noise. "
                + "More exploration, more samples, fewer hops or the identified recipe would help."
            : "Learning stalled: the critics see cost left to save, but their steps do not lower the whole network's cost. "
                + "More hops or the indirect architecture would help.";
    }

    private string? Held(Hold reason) =>
        proposer.Holds.Count(hold => hold == reason) switch
        {
            0 => null,
            1 => $"agent {Array.IndexOf(proposer.Holds, reason)}",
            int count => $"agent {Array.IndexOf(proposer.Holds, reason)} and {count - 1} other(s)",
        };
}
