using MalspiGen.Learners;
using MalspiGen.ModelBased.Safeguard;
using MalspiGen.ModelBased.Synthesis;
using MalspiGen.Notes;
using MalspiGen.Sampling;
using MalspiGen.Scheduling;

namespace MalspiGen.Learning;

/// <summary>One run from start to end: the survey, the loop, and the verdict.</summary>
/// <remarks>Its settings are the prepared ones, with its own seed and trace.</remarks>
internal sealed class SingleRun(
    PreparedRun run,
    LearningSettings settings,
    IDataSource source,
    Preprocessor? preprocessor,
    WorkerPool pool
)
{
    private readonly Supervisor supervisor = new(run, settings, pool, source.Exploration, preprocessor);
    private readonly History history = new(run.InitialGain);

    public Verdict Run(IProgress<LearningProgress>? progress, bool stopWhenSettled)
    {
        Exception? failure = null;
        try
        {
            supervisor.Survey(source);
            supervisor.Begin();
            supervisor.Probe(source);
            new LearningLoop(supervisor, source, settings, history).Run(progress, stopWhenSettled);
        }
        catch (EnvironmentFailure fault)
        {
            history.Ending = new EnvironmentStopped(fault.Message, history.Gains.Count - 1)
            {
                Outcome = LearningOutcome.EnvironmentFailed,
            };
            failure = fault.InnerException;
        }
        catch (LearnerFailure fault)
        {
            history.Ending = new LearnerStopped(fault.Message, history.Gains.Count) { Outcome = LearningOutcome.Diverged };
            failure = fault.InnerException;
        }

        source.Release();
        return source.Complete(Conclude() with { Failure = failure });
    }

    private Verdict Conclude()
    {
        bool isLive = source.Exploration is not null;
        var conclusion = supervisor.Conclude(history);
        Finding[] findings = [.. history.Ending is { } ending ? [ending] : Array.Empty<Finding>(), .. conclusion.Findings];
        if (run.Settings.Recipe != Recipe.Identified && run.Signals?.Inputs.Any(input => input.MoveTolerance is not null) == true)
        {
            findings = [.. findings, new MovesIgnored()];
        }

        var fitted = supervisor.Fitted;
        var defaults = supervisor.SignalDefaults;
        defaults?.UpdateTrims();
        string?[] notes = [.. findings.Select(new Wording(isLive).Of), .. defaults?.Notes() ?? [], run.Plan.Caveat];
        return new()
        {
            Gain = conclusion.Gain,
            Signals = defaults?.Signals ?? run.Signals,
            Outcome = findings.Select(finding => finding.Outcome).FirstOrDefault(outcome => outcome is not null)
                ?? LearningOutcome.Completed,
            Notes = [.. notes.OfType<string>()],
            Gains = history.Gains,
            MeasuredCosts = [.. history.Measurements.Select(measurement => measurement.Cost)],
            StepSeconds = history.StepSeconds,
            Settled = history.Settled,
            Samples = fitted?.Samples ?? 0,
            Stability = conclusion.Stability,
            Fitted = !isLive && fitted!.IsComplete ? fitted : null,
            SmallModel = fitted is { IsComplete: true, Best.Linear.Network.StateCount: <= LinkSearch.MostStates }
                ? fitted.Best.Linear
                : null,
        };
    }
}
