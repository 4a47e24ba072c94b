using System.Diagnostics;
using MalspiGen.Contracts;
using MalspiGen.Critics;
using MalspiGen.Plants;
using MalspiGen.Recipes;
using MalspiGen.Recipes.Paper;
using MalspiGen.Sampling;
using MalspiGen.Scheduling;

namespace MalspiGen.Learning;

/// <summary>Checked settings and their critics, from which any number of seeds can be run. This is the MALSPI loop.</summary>
internal sealed class PreparedRun
{
    // A gain that measures this many times worse than the initial one is never handed over, whatever a model says of it.
    private const double Discredited = 2;

    private readonly Plant? plant;

    /// <param name="scenario">The network and its kernels.</param>
    /// <param name="settings">The settings.</param>
    /// <param name="plant">Where the defaults and checks come from, if there is one. Learners get only its noise level and initial gain.</param>
    public PreparedRun(Scenario scenario, LearningSettings settings, Plant? plant)
    {
        var network = scenario.Network;
        SettingsCheck.Require(settings, network);
        SettingsCheck.RequireFit(plant?.InitialGain, network, "plant");
        if (plant is null && (settings.InitialStateMean ?? (object?)settings.InitialStateCovariance) is not null)
        {
            throw new InvalidInputException(
                "The initial state's mean and covariance apply only to a simulated plant; an environment resets itself."
            );
        }

        (this.plant, Settings, Plan) = (plant, settings, new CriticPlan(scenario, settings));
        MemoryEstimate.Require(Plan, settings);
        InitialGain = settings.InitialGain ?? plant?.InitialGain ?? new Gain(network);
        Noise = settings.Noise ?? plant?.Noise ?? [.. Enumerable.Repeat(1.0, network.AgentCount)];
        if (plant is not null)
        {
            Start = new InitialState(plant, settings);
            plant.RequireStable(InitialGain, "initial gain");
            if (settings.PlayGain is { } play)
            {
                plant.RequireStable(play, "data-collection gain");
            }
        }
    }

    public LearningSettings Settings { get; }

    public CriticPlan Plan { get; }

    public Gain InitialGain { get; }

    public IReadOnlyList<double> Noise { get; }

    /// <summary>Null without a plant.</summary>
    public InitialState? Start { get; }

    public IEnvironment Simulate() => new PlantSimulator(plant!, Start!);

    public ILearner CreateLearner(WorkerPool pool) =>
        Settings.Recipe == Recipe.Paper
            ? new PaperLearner(Plan, Settings, InitialGain, Noise, pool)
            : new GuardedLearner(Plan, Settings, InitialGain, pool);

    /// <summary>Runs one seed. <paramref name="record"/> sees each rollout, and the step after it.</summary>
    public LearningResult Run(
        IEnvironment environment,
        int seed,
        IProgress<LearningProgress>? progress,
        Action<Rollout, Transition?>? record,
        CancellationToken cancellation
    )
    {
        using var pool = new WorkerPool(Settings.EffectiveThreads, cancellation);
        var (learner, sampler) = (CreateLearner(pool), new Sampler(Plan.Network, environment, seed, cancellation));
        var rollout = Rollout.ForTrajectory(Plan.Network, Settings.Samples);
        List<Gain> gains = [InitialGain];
        List<double> costs = [],
            seconds = [];
        (LearningOutcome Outcome, string Note)? ending = null;
        Exception? failure = null;
        try
        {
            Measure();
            for (int iteration = 1; iteration <= Settings.Iterations && ending is null; iteration++)
            {
                ending = Iterate(iteration);
            }
        }
        catch (EnvironmentFailure fault)
        {
            (ending, failure) = (
                (
                    LearningOutcome.EnvironmentFailed,
                    $"{fault.Message} The gain is from the {gains.Count - 1} iteration(s) before that."
                ),
                fault.InnerException
            );
        }

        var verdict = learner.Conclude([
            .. gains.Select((gain, l) => l > 0 && l < costs.Count && costs[l] > Discredited * Math.Abs(costs[0]) ? null : gain),
        ]);
        if (ending is null && Settings.Recipe == Recipe.Paper && costs is [.., double.PositiveInfinity])
        {
            ending = (
                LearningOutcome.Diverged,
                "The state blows up under the last gain. Lower the rate, or use the pooled recipe."
            );
        }

        return new()
        {
            Gain = verdict.Gain.IsFinite ? verdict.Gain : gains[^1],
            Outcome = ending?.Outcome ?? verdict.Outcome,
            Gains = gains,
            SimulatedCosts = costs,
            StepSeconds = seconds,
            Notes = [.. verdict.Notes.Prepend(ending?.Note).Append(Plan.Caveat).OfType<string>()],
            Failure = failure,
        };

        (LearningOutcome, string)? Iterate(int iteration)
        {
            sampler.Collect(Settings.PlayGain ?? learner.PlayGain, Settings.Exploration, iteration, learner.StateLimits, rollout);
            record?.Invoke(rollout, sampler.Close(rollout));
            if (rollout.WasCutShort && learner.StateLimits.IsEmpty)
            {
                return (
                    LearningOutcome.Diverged,
                    "The state blew up under the gain that data is collected with. Start from a stabilizing gain."
                );
            }

            long start = Stopwatch.GetTimestamp();
            learner.Learn(rollout);
            seconds.Add(Stopwatch.GetElapsedTime(start).TotalSeconds);
            if (!learner.Gain.IsFinite)
            {
                return (LearningOutcome.Diverged, "The gain overflowed. Lower the rate, or use the pooled recipe.");
            }

            gains.Add(learner.Gain.Clone());
            Measure();
            progress?.Report(new(iteration, gains[^1], costs.Count > 0 ? costs[^1] : null));
            return null;
        }

        void Measure()
        {
            if (Settings.EvaluationSteps > 0)
            {
                costs.Add(sampler.Measure(gains[^1], Settings.EvaluationSteps, learner.StateLimits));
            }
        }
    }
}
