using System.Diagnostics;
using MalspiGen.Extending;
using MalspiGen.Learners;
using MalspiGen.Sampling;

namespace MalspiGen.Learning;

/// <summary>Policy iteration for any learner on any data: collect a rollout, improve the gain, and measure it.</summary>
internal sealed class LearningLoop(ILearner learner, IDataSource source, LearningSettings settings, History history)
{
    private int round;

    public void Run(IProgress<LearningProgress>? progress, bool stopWhenSettled)
    {
        foreach (var batch in source.Recorded())
        {
            learner.Add(batch);
        }

        Measure(limits: []);
        for (int iteration = 1; iteration <= settings.Iterations && !(stopWhenSettled && history.Settled); iteration++)
        {
            if (Iterate(iteration) is { } failure)
            {
                history.Ending = failure with { Outcome = LearningOutcome.Diverged };
                return;
            }

            Measure(learner.StateLimits);
            progress?.Report(new(iteration, history.Gains[^1], history.Measurements.LastOrDefault()?.Cost));
        }
    }

    /// <summary>Returns why there can be no next gain, if there is none.</summary>
    private Finding? Iterate(int iteration)
    {
        learner.Expect(settings.Iterations - iteration + 1);
        double seconds = 0;
        for (int piece = 1; piece <= learner.Rollouts; piece++)
        {
            var rollout = source.Collect(++round, learner);

            // A learner that sets limits on its own gain's rollouts knows how to go back from them.
            if (rollout is { WasCutShort: true } && (learner.StateLimits.IsEmpty || settings.PlayGain is not null))
            {
                return new CollectionBlewUp();
            }

            seconds += Step(rollout, iteration, trace: piece == learner.Rollouts ? settings.Trace : null);
        }

        history.StepSeconds.Add(seconds);
        if (!learner.Gain.IsFinite)
        {
            return new GainOverflowed();
        }

        history.Settled = learner.HasSettled(history.Gains[^1]);
        history.Gains.Add(learner.Gain.Clone());
        return null;
    }

    /// <summary>Returns the seconds that the learner took.</summary>
    private double Step(Rollout? rollout, int iteration, Action<IterationTrace>? trace)
    {
        long start = Stopwatch.GetTimestamp();
        if (rollout is not null)
        {
            learner.Add(rollout);
        }

        // A retreat may have moved the gain since the history took it.
        var evaluated = trace is null ? null : learner.Gain.Clone();
        learner.Improve();
        double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
        if (trace is not null)
        {
            var (gradient, critics) = learner.Estimates();
            trace(new(iteration, evaluated!, gradient, critics));
        }

        return seconds;
    }

    private void Measure(ReadOnlySpan<double> limits)
    {
        if (source.Measure(history.Gains[^1], limits) is { } measurement)
        {
            history.Measurements.Add(measurement);
            learner.Observe(measurement);
        }
    }
}
