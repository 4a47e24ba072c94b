using MalspiGen.Learners;
using MalspiGen.ModelBased.Survey;
using MalspiGen.Sampling;

namespace MalspiGen.Learning;

/// <summary>Recorded transitions, which all arrive before the first iteration.</summary>
/// <remarks>
/// Critics need the operating point before their first sample, so with signals or memory they get a second pass.
/// </remarks>
internal sealed class LogSource(PreparedRun run, IEnumerable<Transition> transitions, Preprocessor? preprocessor) : IDataSource
{
    private readonly LogBatches batches = new(run.Plan.Network.Declared, transitions, preprocessor);
    private readonly ExcitationMeter meter = new(run.Plan);

    public ExplorationLevels? Exploration => null;

    public IEnumerable<Rollout> Survey(SignalDefaults? defaults)
    {
        foreach (var batch in Metered(batches.Unaugmented(reuse: true, defaults!.StartFrom)))
        {
            yield return batch;
        }

        defaults.Ranges = batches.Ranges;
    }

    public IEnumerable<Rollout> Recorded()
    {
        var recipe = run.Settings.Recipe;
        if (preprocessor is not null && recipe == Recipe.Identified)
        {
            return [];
        }

        bool reuse = recipe != Recipe.Paper;
        var rollouts = preprocessor is null ? Metered(batches.Unaugmented(reuse)) : batches.Augmented(reuse);
        return reuse ? rollouts : [Join(rollouts)];
    }

    public Verdict Complete(Verdict verdict) =>
        verdict with
        {
            Excitation = meter.Report(),
            Notes = run.Signals is null && meter.OffsetWarning() is { } warning ? [.. verdict.Notes, warning] : verdict.Notes,
        };

    private IEnumerable<Rollout> Metered(IEnumerable<Rollout> rollouts)
    {
        foreach (var rollout in rollouts)
        {
            meter.Add(rollout);
            yield return rollout;
        }

        meter.RequireExploration();
    }

    /// <summary>The paper recipe holds the whole log, and for a moment twice.</summary>
    private Rollout Join(IEnumerable<Rollout> rollouts)
    {
        List<Rollout> kept = [];
        int samples = 0;
        foreach (var rollout in rollouts)
        {
            kept.Add(rollout);
            samples += rollout.Count;
            MemoryEstimate.Require(run.Plan, run.Settings with { Samples = samples }, rolloutCopies: 3);
        }

        return samples > 0
            ? Rollout.Join(run.Plan.Network, kept)
            : throw new InvalidInputException("No episode of the log is longer than the controllers' memory.");
    }
}
