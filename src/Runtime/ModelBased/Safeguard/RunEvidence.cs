using MalspiGen.Learners;
using MalspiGen.ModelBased.Identification;
using MalspiGen.Sampling;

namespace MalspiGen.ModelBased.Safeguard;

/// <summary>All that the final check has to go on: the model, the gains that were made, and how they did when tried.</summary>
/// <param name="fitted">The model.</param>
/// <param name="history">The gains and their measurements.</param>
/// <param name="start">The gain that was stepped from: the initial one, or one that also stabilizes the integrators.</param>
/// <param name="watch">The record of blow-ups; null if no gain was tried.</param>
internal sealed class RunEvidence(FittedModel fitted, History history, Gain start, BlowUpWatch? watch)
{
    public FittedModel Fitted => fitted;

    /// <summary>The user's gain, which any gain handed over must beat.</summary>
    public Gain Initial => history.Gains[0];

    /// <summary>The initial gain, and the gain after each step; null for one that did badly when it was measured.</summary>
    public IReadOnlyList<Gain?> Credible =>
        field ??= [.. history.Gains.Select((gain, step) => MeasuredEvidence.IsDiscredited(Measurements, step) ? null : gain)];

    /// <summary>Whether every iteration that was asked for ran.</summary>
    public required bool RanToEnd { get; init; }

    /// <summary>Whether a stabilizing gain had to be looked for on the model, and was found.</summary>
    public required bool HasSearched { get; init; }

    public bool HasIterated => history.Gains.Count > 1;

    public int BlowUps => watch?.BlowUps ?? 0;

    public bool StartRanAway => watch?.StartRanAway == true && start == Initial;

    /// <summary>
    /// The gains that went wrong when they were tried, in the second half of the run. An initial gain that is unstable on the
    /// model too is left out, since its failure agrees with the model.
    /// </summary>
    public IEnumerable<Gain> LateFailures =>
        history
            .Gains.Where((_, step) => step >= Credible.Count / 2 && (Credible[step] is null || watch?.Failed(step) == true))
            .Where(gain => !gain.HasSameValues(Initial) || double.IsFinite(fitted.Best.CostWithoutUnusedIntegrators(gain)));

    /// <summary>How many gains other than the initial one did badly when they were measured.</summary>
    public int RuledOut => history.Gains.Where((gain, step) => Credible[step] is null && !gain.HasSameValues(Initial)).Count();

    /// <summary>Whether there are none. If there are, a gain that was never tried is no candidate.</summary>
    public bool ModelHeld => !LateFailures.Any();

    /// <summary>Whether the initial gain was tried on the system, and did not blow up.</summary>
    public bool InitialSurvived => history.Measurements is [{ BlewUp: false }, ..];

    /// <summary>
    /// Whether both gains were measured, and the first did clearly better, although it may be the best of many.
    /// </summary>
    public bool MeasuredBetter(Gain gain, Gain other) =>
        (MeasurementOf(gain), MeasurementOf(other)) is ({ BlewUp: false } own, { } others)
        && MeasuredEvidence.IsClearlyWorse(others, own, MeasuredEvidence.ErrorsAgainstBest);

    /// <summary>Null if the gain was not measured.</summary>
    public Measurement? MeasurementOf(Gain gain) => history.Measurements.ElementAtOrDefault(history.Gains.IndexOf(gain));

    /// <summary>Whether the initial gain blew up or crept away, whatever the model says of its stability.</summary>
    public bool InitialFailed => StartRanAway || (history.Measurements is [var first, ..] && WasCreepingAway(first, Initial));

    /// <summary>With a gain that crept away counted as a blow-up.</summary>
    private IReadOnlyList<Measurement> Measurements =>
        field ??=
        [
            .. history.Measurements.Zip(history.Gains, (own, gain) => WasCreepingAway(own, gain) ? Measurement.BlownUp : own),
        ];

    /// <summary>The gains that may be handed over, other than the initial one.</summary>
    public IEnumerable<Gain> Candidates()
    {
        Gain previous = Initial;
        int[] unseen = UnseenAgents();
        for (int step = 0; step < Credible.Count; step++)
        {
            var gain = step == 0 ? start : Credible[step];
            if (gain is null || Array.Exists(unseen, agent => !gain.Block(agent).SequenceEqual(start.Block(agent))))
            {
                continue;
            }

            if (!gain.HasSameValues(previous) && (watch?.Allows(step) != false || HeldOnlyUnexplored(step)))
            {
                yield return previous = gain;
            }
        }
    }

    /// <summary>
    /// In a short log, an input that seems to do nothing may act after a delay. No trial can show that, so its agent must stay.
    /// </summary>
    private int[] UnseenAgents() =>
        fitted.IsLog && fitted.Samples < Thresholds.Standard.ShortRecord
            ? [.. Enumerable.Range(0, fitted.Network.AgentCount).Where(agent => InputFaults.Of(fitted, agent) is not null)]
            : [];

    /// <summary>Exploration can take up all of an input's range, so that every gain runs away under it, and only then.</summary>
    private bool HeldOnlyUnexplored(int step) =>
        watch?.Fallback is null && Measurements.ElementAtOrDefault(step) is { BlewUp: false };

    /// <summary>
    /// A slow runaway looks cheap in a short episode. It shows in a cost that grows, toward far more on the model.
    /// </summary>
    private bool WasCreepingAway(Measurement measurement, Gain gain) =>
        measurement.WasGrowing
        && fitted.IsComplete
        && fitted.Best.Cost.Of(fitted.Best.Unloaded.WithoutUnusedIntegrators(gain), gain)
            > Thresholds.Standard.FarFromSettled * measurement.Cost;
}
