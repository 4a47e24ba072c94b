using MalspiGen.Analysis;
using MalspiGen.Experiments.Results;
using MalspiGen.Experiments.Simulators;
using MalspiGen.Experiments.Terminal;
using MalspiGen.Extending;
using MalspiGen.Learning;
using MalspiGen.Scheduling;

namespace MalspiGen.Experiments.Sweeps;

/// <summary>Does the runs of a grid, scores each from outside, and saves it at once.</summary>
/// <remarks>Runs on a simulated plant go side by side. Anything else may be a real rig, and has one run at a time.</remarks>
internal sealed class Sweep
{
    // Above this, a finished run's arrays are freed before the next allocates its own, which would otherwise double the peak.
    private const long LargeHeap = 200 << 20;

    private readonly Scenario scenario;
    private readonly LearningSettings settings;
    private readonly SimulatorCommand? simulator;
    private readonly Cell[] cells;
    private readonly PreparedRun[] prepared;
    private readonly ExactScores? scores;

    /// <summary>Checks every cell, so that a sweep is refused before its first run or not at all.</summary>
    public Sweep(
        Scenario scenario,
        LearningSettings settings,
        Grid grid,
        Plant? plant,
        SimulatorCommand? simulator,
        FileOrigins files,
        Shard? shard
    )
    {
        grid.Require(settings);
        this.scenario = scenario;
        this.settings = settings;
        this.simulator = simulator;
        cells = grid.Cells;
        prepared = [.. cells.Select(cell => new PreparedRun(scenario, cell.Apply(settings, grid.Custom), plant))];
        RequireResultsFit(grid.Share(shard).Length);
        if (plant is null && simulator is null)
        {
            (CreateEnvironment() as IDisposable)?.Dispose();
        }

        scores = prepared[0].Plant is { } scored ? new ExactScores(scored, prepared[0].Plan.Kernels) : null;
        var initial = prepared[0].InitialGain;
        using var pool = new WorkerPool(prepared[0].Threads);
        var optima = scores?.Optima(initial, pool);
        Manifest = new()
        {
            Scenario = scenario.Name,
            Source = scenario.Source,
            Settings = StoredSettings.From(settings, grid, prepared[0], plant, files) with
            {
                Simulator = simulator?.Text,
                SimulatorTimeout = simulator?.TimeoutSeconds,
            },
            Shard = shard,
            InitialCost = scores?.Costs([initial], pool) is [var cost] ? Summary.Finite(cost) : null,
            StructuredCost = optima?.Structured,
            RiccatiCost = optima?.Riccati,
            Results = [],
            Network = StoredNetwork.From(scenario.Network),
        };
    }

    public RunDocument Manifest { get; }

    /// <summary>The numbers of the runs that are this command's to do.</summary>
    public int[] Share => Manifest.Settings.Grid.Share(Manifest.Shard);

    /// <summary>Throws if a trace of this sweep would be too large.</summary>
    public void RequireModerateTrace() =>
        TraceFile.RequireModerate(
            Share.CountBy(index => index / Manifest.Settings.Runs).Select(cell => (prepared[cell.Key], cell.Value))
        );

    public RunDocument Run(SweepStore store, TraceFile? trace, Screen screen, CancellationToken cancellation)
    {
        int[] share = Share;
        var runs = share
            .Select(index => (index, run: store.Load(index)))
            .Where(saved => saved.run is not null)
            .ToDictionary(saved => saved.index, saved => saved.run!);
        int[] left = [.. share.Except(runs.Keys)];
        if (runs.Count > 0)
        {
            screen.Status($"Resuming: {runs.Count} of {share.Length} runs are done.");
        }

        return screen.WithProgress("Learning", left.Length * (settings.Iterations + 1.0), advance =>
        {
            int abreast = scores is null ? 1 : prepared.Min(run => run.Memory.RunsWithin(settings));
            abreast = Math.Clamp(left.Length, 1, abreast);
            var budget = settings with
            {
                Threads = settings.EffectiveThreads / abreast,
                MemoryLimit = settings.MemoryLimit / abreast,
            };
            var ticker = new Ticker(advance);
            using var sweepers = new WorkerPool(abreast, cancellation);
            sweepers.For(left.Length, (turn, workspace) =>
            {
                int index = left[turn];
                int threads = prepared[index / Manifest.Settings.Runs].Memory.ThreadsWithin(budget);
                using var pool = new WorkerPool(threads, workspace, cancellation);
                var (run, steps) = trace is null
                    ? RunOne(index, store.Logs, ticker, pool, trace: null)
                    : trace.Record(index, stream => RunTraced(index, store.Logs, ticker, pool, stream));
                store.Save(index, run);
                lock (runs)
                {
                    runs[index] = run;
                }

                ticker.Advance(settings.Iterations + 1 - steps);
                if (turn + abreast < left.Length && GC.GetTotalMemory(forceFullCollection: false) > LargeHeap * abreast)
                {
                    GC.Collect();
                }
            });
            return SweepStore.Assemble(Manifest, runs);
        });
    }

    private IEnvironment CreateEnvironment() =>
        scenario.CreateEnvironment()
        ?? throw new InvalidInputException(
            $"{scenario.Name} has no plant. Give --plant FILE or --simulator COMMAND, or override CreatePlant or "
            + "CreateEnvironment."
        );

    private int SeedOf(int index) => settings.Seed + (index % Manifest.Settings.Runs);

    private void RequireResultsFit(int runs)
    {
        // Each number is held once as a double, and twice more as text while the result is written.
        var network = scenario.Network;
        double numbers = network.GainCount + network.InputCount + (StoredStability.NumbersForAgent * network.AgentCount);
        double bytes = 48.0 * runs * (numbers + (2.0 * settings.Iterations));
        if (bytes > settings.MemoryLimit)
        {
            throw new InvalidInputException(
                $"The results of {runs} runs need about {MemoryEstimate.Describe(bytes)}, above the memory limit of "
                    + $"{MemoryEstimate.Describe(settings.MemoryLimit)}. Use fewer --runs or --iterations, or a higher "
                    + "--memory-limit."
            );
        }
    }

    private (RunRecord Run, int Steps) RunTraced(int index, SweepLogs logs, Ticker ticker, WorkerPool pool, Stream stream)
    {
        var cell = cells[index / Manifest.Settings.Runs];
        var lines = new TraceLines(stream, index, SeedOf(index), cell.Architecture, cell.Recipe);
        List<TraceAccuracy?> accuracy = [];
        var (run, steps) = RunOne(index, logs, ticker, pool, iteration =>
        {
            lines.Write(iteration);
            accuracy.Add(scores?.Accuracy(iteration, pool));
        });
        return (run with { QErrors = Curve(own => own.QError), GradientAngles = Curve(own => own.GradientAngle) }, steps);

        double?[]? Curve(Func<TraceAccuracy, double?> figure)
        {
            double?[] values = [.. accuracy.Select(own => own is null ? null : Summary.Rounded(figure(own)))];
            return Array.Exists(values, value => value is not null) ? values : null;
        }
    }

    private (RunRecord Run, int Steps) RunOne(
        int index,
        SweepLogs logs,
        Ticker ticker,
        WorkerPool pool,
        Action<IterationTrace>? trace
    )
    {
        var result = Learn(prepared[index / Manifest.Settings.Runs], index, logs, ticker, pool, trace);
        return (Score(result, SeedOf(index), pool), result.Gains.Count - 1);
    }

    private LearningResult Learn(
        PreparedRun run,
        int index,
        SweepLogs logs,
        Ticker ticker,
        WorkerPool pool,
        Action<IterationTrace>? trace
    )
    {
        var environment =
            simulator is not null
                ? new SimulatorEnvironment(simulator, scenario.Network, run.KnownCosts is null, pool.Cancellation)
            : scores is not null ? run.Simulate()
            : CreateEnvironment();
        using var disposable = environment as IDisposable;
        return logs.AreWanted
            ? logs.Save(index, record => run.Run(environment, SeedOf(index), ticker, record, pool, trace))
            : run.Run(environment, SeedOf(index), ticker, record: null, pool, trace);
    }

    private RunRecord Score(LearningResult result, int seed, WorkerPool pool)
    {
        double[]? costs = scores?.Costs([.. result.Gains, result.Gain], pool);
        int handed = result.Gains.ToList().FindIndex(gain => gain.Values.AsSpan().SequenceEqual(result.Gain.Values));
        double? measured =
            handed >= 0 && handed < result.SimulatedCosts.Count ? Summary.Finite(result.SimulatedCosts[handed]) : null;
        bool newlyUnstable = costs is [.., double.PositiveInfinity] && result.Outcome != LearningOutcome.Diverged;
        var outcome = newlyUnstable ? LearningOutcome.Diverged : result.Outcome;
        return new()
        {
            Seed = seed,
            Version = StoredDocument.CurrentVersion,
            Outcome = outcome,
            GainCost = outcome == LearningOutcome.Diverged ? null : costs?[^1] ?? measured,
            MeasuredCost = measured,
            ExploringCost = Summary.Finite(result.ExploringCost),
            Samples = result.Samples,
            EvaluationSamples = result.EvaluationSamples,
            ExplorationLevels = result.ExploringCost is null
                ? null
                : [.. result.Exploration.Select(level => Summary.Rounded(level))],
            Stability = StoredStability.From(result.Verdict.Stability),
            SecondsPerIteration = Summary.Median(result.Verdict.StepSeconds),
            Costs = costs is null ? null : Curve(costs[..^1]),
            SimulatedCosts = settings.EvaluationSteps > 0 ? Curve(result.SimulatedCosts) : [],
            Notes = newlyUnstable ? ["The last gain does not stabilize the plant.", .. result.Notes] : [.. result.Notes],
            Gain = result.Gain.ToArrays(),
            Signals = result.Verdict.Signals,
            Model = scores is null ? StoredModel.From(result.Verdict.SmallModel) : null,
        };

        // A run that diverged early stays unstable to the end.
        double?[] Curve(IReadOnlyList<double> values) =>
            [
                .. values.Select(Summary.Finite),
                .. new double?[outcome == LearningOutcome.Diverged ? settings.Iterations + 1 - values.Count : 0],
            ];
    }

    // Progress<T> would post to the thread pool, whose wake-ups take a core from the learner.
    private sealed class Ticker(Action<double> advance) : IProgress<LearningProgress>
    {
        private readonly Lock turn = new();

        public void Report(LearningProgress value) => Advance(1);

        public void Advance(double steps)
        {
            lock (turn)
            {
                advance(steps);
            }
        }
    }
}
