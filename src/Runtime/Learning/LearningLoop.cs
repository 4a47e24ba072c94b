using System.Diagnostics;
using MalspiGen.Identification;
using MalspiGen.Recipes;
using MalspiGen.Safeguard;
using MalspiGen.Sampling;
using MalspiGen.Scheduling;

namespace MalspiGen.Learning;

/// <summary>The MALSPI loop: add samples, improve the gain, and at the end give a verdict.</summary>
internal sealed class LearningLoop
{
    // A gain that measures this many times worse than the initial one is never handed over, whatever a model says of it.
    private const double Discredited = 2;

    private readonly PreparedRun run;
    private readonly IDataSource source;
    private readonly WorkerPool pool;
    private readonly ILearner learner;

    // The paper recipe has no use for a model. One is fitted beside it only on a log, where nothing else can judge its gain.
    private readonly FittedModel? fitted;
    private readonly List<Gain> gains;
    private readonly List<double> costs = [],
        seconds = [];
    private (LearningOutcome Outcome, string Note)? ending;
    private Exception? failure;
    private bool settled;

    public LearningLoop(PreparedRun run, IDataSource source, WorkerPool pool)
    {
        this.run = run;
        this.source = source;
        this.pool = pool;
        fitted = IsPaper && source.IsLive ? null : new FittedModel(run.Plan.Network, pool);
        learner = run.CreateLearner(pool, fitted, source.IsLive);
        gains = [run.InitialGain];
    }

    private bool IsPaper => run.Settings.Recipe == Recipe.Paper;

    public Verdict Run(IProgress<LearningProgress>? progress, bool stopWhenSettled)
    {
        try
        {
            Measure();

            // A log is read even for no iterations, since it has something to say about the initial gain.
            for (int iteration = 1; iteration <= run.Settings.Iterations || (iteration == 1 && !source.IsLive); iteration++)
            {
                if (!TryIterate(iteration))
                {
                    break;
                }

                Measure();
                progress?.Report(new(iteration, gains[^1], costs.Count > 0 ? costs[^1] : null));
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

        return Conclude();
    }

    private bool TryIterate(int iteration)
    {
        var clock = new Stopwatch();
        foreach (var rollout in source.Collect(iteration, learner))
        {
            if (rollout.WasCutShort && learner.StateLimits.IsEmpty)
            {
                return Diverge("The state blew up under the gain that data is collected with. Start from a stabilizing gain.");
            }

            clock.Start();
            learner.Add(rollout);
            clock.Stop();
            if (IsPaper)
            {
                fitted?.Add(rollout);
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

    private void Measure()
    {
        if (source.Measure(gains[^1], learner.StateLimits) is { } cost)
        {
            costs.Add(cost);
        }
    }

    private Verdict Conclude()
    {
        var conclusion = learner.Conclude([
            .. gains.Select((gain, l) => l > 0 && l < costs.Count && costs[l] > Discredited * Math.Abs(costs[0]) ? null : gain),
        ]);
        var gain = conclusion.Gain.IsFinite ? conclusion.Gain : gains[^1];
        var stability = source.IsLive ? null : StabilityCheck.Run(fitted!, run.InitialGain, gain, pool);
        bool isUnstable =
            costs is [.., double.PositiveInfinity]
            || stability is { Cost: double.PositiveInfinity, StableDraws: 0, InitialCost: < double.PositiveInfinity };
        if (ending is null && IsPaper && isUnstable)
        {
            Diverge("The state blows up under the last gain. Lower the rate, or use the pooled recipe.");
        }

        return new()
        {
            Gain = gain,
            Signals = run.Signals,
            Outcome = ending?.Outcome ?? conclusion.Outcome,
            Notes = [.. conclusion.Notes.Prepend(ending?.Note).Append(run.Plan.Caveat).OfType<string>()],
            Gains = gains,
            MeasuredCosts = costs,
            StepSeconds = seconds,
            Settled = settled,
            Samples = fitted?.Samples ?? 0,
            Stability = stability,
            Failure = failure,
        };
    }
}
