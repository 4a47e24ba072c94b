using System.Diagnostics;
using MalspiGen.Identification;
using MalspiGen.Recipes;
using MalspiGen.Safeguard;
using MalspiGen.Sampling;
using MalspiGen.Scheduling;
using MalspiGen.Synthesis;

namespace MalspiGen.Learning;

/// <summary>
/// The MALSPI loop: survey the system if need be, then add samples and improve the gain, and at the end give a verdict.
/// </summary>
internal sealed class LearningLoop
{
    private readonly PreparedRun run;
    private readonly IDataSource source;

    // The paper recipe has no use for a model. One is fitted beside it only to survey, or on a log, where nothing else can judge
    // it.
    private readonly FittedModel? fitted;
    private readonly Commissioning? commissioning;
    private readonly WorkerPool pool;
    private readonly List<Gain> gains;
    private readonly List<Measurement> measurements = [];
    private readonly List<double> seconds = [];
    private ILearner? learner;
    private (LearningOutcome Outcome, string Note)? ending;
    private Exception? failure;
    private bool settled;

    public LearningLoop(PreparedRun run, IDataSource source, Conditioner? conditioner, WorkerPool pool)
    {
        this.run = run;
        this.source = source;
        this.pool = pool;
        bool surveys = source.IsLive
            ? (conditioner is not null || run.Settings.AutoExploration) && run.Settings.Iterations > 0
            : conditioner is not null;
        if (surveys || !IsPaper || !source.IsLive)
        {
            fitted = new(run.Plan.Network, pool, conditioner, run.KnownCosts, isLog: !source.IsLive, run.Plan.Kernels);
        }

        commissioning = surveys ? new(run, fitted!, conditioner) : null;
        gains = [run.InitialGain];
    }

    private bool IsPaper => run.Settings.Recipe == Recipe.Paper;

    public Verdict Run(IProgress<LearningProgress>? progress, bool stopWhenSettled)
    {
        try
        {
            learner = run.CreateLearner(pool, fitted, source.IsLive, Survey());
            Measure(learner, limits: []);

            // A log is read even for no iterations, since it has something to say about the initial gain.
            for (int iteration = 1; iteration <= run.Settings.Iterations || (iteration == 1 && !source.IsLive); iteration++)
            {
                if (!TryIterate(learner, iteration))
                {
                    break;
                }

                Measure(learner, learner.StateLimits);
                progress?.Report(new(iteration, gains[^1], measurements.LastOrDefault()?.Cost));
                if (settled && stopWhenSettled)
                {
                    break;
                }
            }
        }
        catch (EnvironmentFailure fault)
        {
            string note = $"{fault.Message} The gain is from the {gains.Count - 1} iteration(s) before that.";
            ending = (LearningOutcome.EnvironmentFailed, note);
            failure = fault.InnerException;
        }

        source.Release();
        return source.Complete(Conclude());
    }

    /// <summary>Returns the gain to start from.</summary>
    private Gain Survey()
    {
        if (commissioning is null)
        {
            return run.InitialGain;
        }

        source.Survey(fitted!, commissioning);
        return commissioning.Settle();
    }

    private bool TryIterate(ILearner learner, int iteration)
    {
        var clock = new Stopwatch();
        foreach (var rollout in source.Collect(iteration, learner))
        {
            if (rollout.WasCutShort && (learner.StateLimits.IsEmpty || run.Settings.PlayGain is not null))
            {
                return Diverge("The state blew up under the gain that data is collected with. Start from a stabilizing gain.");
            }

            clock.Start();
            learner.Add(rollout);
            clock.Stop();
            if (!source.IsLive)
            {
                fitted!.Add(rollout);
            }
        }

        if (iteration > run.Settings.Iterations)
        {
            return false;
        }

        clock.Start();
        learner.Improve();
        seconds.Add(clock.Elapsed.TotalSeconds);
        if (!learner.Gain.IsFinite)
        {
            return Diverge("The gain overflowed. Lower the rate, or use the pooled recipe.");
        }

        settled = !source.IsLive && Convergence.HasSettled(gains[^1], learner.Gain, fitted!);
        gains.Add(learner.Gain.Clone());
        return true;
    }

    private bool Diverge(string note)
    {
        ending = (LearningOutcome.Diverged, note);
        return false;
    }

    private void Measure(ILearner learner, ReadOnlySpan<double> limits)
    {
        if (source.Measure(gains[^1], limits) is { } measurement)
        {
            measurements.Add(measurement);
            learner.Observe(measurement);
        }
    }

    private Verdict Conclude()
    {
        var credible = gains.Select((gain, step) => MeasuredEvidence.IsDiscredited(measurements, step) ? null : gain);
        var conclusion = learner?.Conclude([.. credible]) ?? new(run.InitialGain, LearningOutcome.Stalled, []);
        var gain = conclusion.Gain.IsFinite ? conclusion.Gain : gains[^1];
        var stability = conclusion.Stability;
        IEnumerable<string> modelNotes = [];
        if (IsPaper && !source.IsLive && fitted!.IsComplete)
        {
            var judge = new HandOver(fitted, run.InitialGain);
            stability = judge.Check(gain);
            modelNotes = judge.Tests.Notes();
        }

        bool isUnstable =
            measurements is [.., { BlewUp: true }] || stability is { Cost: double.PositiveInfinity, StableDraws: 0 };
        if (ending is null && IsPaper && isUnstable)
        {
            Diverge("The state blows up under the last gain. Lower the rate, or use the pooled recipe.");
        }

        commissioning?.UpdateTrims();
        string?[] notes = [ending?.Note, .. conclusion.Notes, .. modelNotes, .. commissioning?.Notes() ?? [], run.Plan.Caveat];
        return new()
        {
            Gain = gain,
            Signals = commissioning?.Signals ?? run.Signals,
            Outcome = ending?.Outcome ?? conclusion.Outcome,
            Notes = [.. notes.OfType<string>()],
            Gains = gains,
            MeasuredCosts = [.. measurements.Select(measurement => measurement.Cost)],
            StepSeconds = seconds,
            Settled = settled,
            Samples = fitted?.Samples ?? 0,
            Stability = stability,
            Fitted = !source.IsLive && fitted!.IsComplete ? fitted : null,
            SmallModel = fitted is { IsComplete: true, Best.Linear.Network.StateCount: <= LinkSearch.MostStates }
                ? fitted.Best.Linear
                : null,
            Failure = failure,
        };
    }
}
