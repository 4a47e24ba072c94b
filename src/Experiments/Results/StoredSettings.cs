using System.Text.Json.Serialization;
using MalspiGen.Experiments.Text;
using MalspiGen.Learning;

namespace MalspiGen.Experiments.Results;

/// <summary>The files that a sweep was given. Only their contents identify it, so they may move.</summary>
internal sealed record FileOrigins(string? Plant, string? InitialGain, string? PlayGain, string? Signals);

/// <summary>Everything that decides a sweep's numbers.</summary>
internal sealed record StoredSettings
{
    public required Architecture[] Architectures { get; init; }

    public required RecipeName[] Recipes { get; init; }

    /// <summary>The options of users' own recipes.</summary>
    public Dictionary<string, double>? Options { get; init; }

    public required int[] Samples { get; init; }

    public required ExplorationLevel[] Exploration { get; init; }

    /// <summary>Whether the pooled recipe chose its own exploration, beside other recipes that used the level listed.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool AutoForPooled { get; init; }

    public required int Runs { get; init; }

    public required int Seed { get; init; }

    public required int Iterations { get; init; }

    public required StepRule Step { get; init; }

    public required double Rate { get; init; }

    public required double Floor { get; init; }

    public required int EvaluationSteps { get; init; }

    public required KernelChoice Kernels { get; init; }

    public double[]? Noise { get; init; }

    public double[]? InitialMean { get; init; }

    public double[][]? InitialCovariance { get; init; }

    /// <summary>As they were given. Each run has them with what it found filled in.</summary>
    public Signals? Signals { get; init; }

    /// <summary>The command that was learned on.</summary>
    public string? Simulator { get; init; }

    /// <summary>It changes no number, so a sweep may be resumed with another.</summary>
    public double? SimulatorTimeout { get; init; }

    public FileOrigins? Files { get; init; }

    public string? PlantFingerprint { get; init; }

    public string? InitialGainFingerprint { get; init; }

    public string? PlayGainFingerprint { get; init; }

    [JsonIgnore]
    public Grid Grid => new(Architectures, Recipes, Samples, Exploration, Runs) { IsAutoForPooled = AutoForPooled };

    public static StoredSettings From(
        LearningSettings settings,
        Grid grid,
        PreparedRun prepared,
        Plant? plant,
        FileOrigins files
    ) =>
        new()
        {
            Architectures = grid.Architectures,
            Recipes = grid.Recipes,
            Options = RecipeOptions.Of(grid.Custom),
            Samples = grid.Samples,
            Exploration = grid.Exploration,
            AutoForPooled = grid.IsAutoForPooled,
            Runs = grid.Runs,
            Seed = settings.Seed,
            Iterations = settings.Iterations,
            Step = settings.Step,
            Rate = settings.EffectiveRate,
            Floor = settings.Floor,
            EvaluationSteps = settings.EvaluationSteps,
            Kernels = settings.Kernels,
            Noise = settings.Noise?.ToArray(),
            InitialMean = settings.InitialStateMean?.ToArray(),
            InitialCovariance = settings.InitialStateCovariance,
            Signals = prepared.Signals,
            Files = files,
            PlantFingerprint = plant is null ? null : Fingerprint.Of(plant),
            InitialGainFingerprint = Fingerprint.Of(prepared.InitialGain.Values),
            PlayGainFingerprint = settings.PlayGain is { } play ? Fingerprint.Of(play.Values) : null,
        };

    /// <summary>
    /// The settings that are given by value, as options. Saved runs carry a fingerprint of this text, so it must not change.
    /// </summary>
    public IEnumerable<(string Option, string Value)> Values()
    {
        (string Option, string Value)[] values =
        [
            ("--architecture", string.Join(',', Architectures.Select(choice => choice.Word()))),
            ("--recipe", string.Join(',', Recipes.Select(choice => choice.Word))),
            ("--option", RecipeOptions.Text(Options)),
            ("--samples", string.Join(',', Samples)),
            ("--exploration", AutoForPooled ? "" : string.Join(',', Exploration.Select(level => level.Exact))),
            ("--runs", $"{Runs}"),
            ("--seed", Figures.Exact(Seed)),
            ("--iterations", $"{Iterations}"),
            ("--step", Step.Word()),
            ("--rate", Figures.Exact(Rate)),
            ("--floor", Figures.Exact(Floor)),
            ("--evaluation-steps", $"{EvaluationSteps}"),
            ("--kernels", Kernels.Word()),
            ("--simulator", Simulator ?? ""),
            ("--noise", List(Noise)),
            ("--initial-mean", List(InitialMean)),
            (
                "--initial-covariance",
                InitialCovariance is [var diagonal] ? List(diagonal)
                : InitialCovariance is null ? ""
                : $"matrix-{Fingerprint.Of(InitialCovariance.SelectMany(row => row))}.json"
            ),
        ];
        return values.Where(entry => entry.Value.Length > 0);
    }

    /// <summary>The arguments that repeat the sweep, less those that the command or the recipes do not read.</summary>
    public string CommandLine(string command, string scenario)
    {
        string[] paperOnly = ["--step", "--rate", "--floor", "--noise"];
        string[] unused =
            command == "accuracy" ? [.. paperOnly, "--recipe", "--iterations", "--evaluation-steps"]
            : Recipes.Any(recipe => recipe.ReadsPaperSettings) ? []
            : paperOnly;
        (string Option, string? Value)[] others =
        [
            ("--simulator-timeout", SimulatorTimeout is null ? null : Figures.Exact(SimulatorTimeout)),
            ("--plant", Files?.Plant),
            ("--signals", Files?.Signals),
            ("--initial-gain", Files?.InitialGain),
            ("--play-gain", Files?.PlayGain),
        ];
        var options = Values()
            .Where(entry => !unused.Contains(entry.Option))
            .Concat(others.Where(entry => entry.Value is not null).Select(entry => (entry.Option, Value: entry.Value!)));
        string[] words = [command, scenario, .. options.SelectMany(entry => new[] { entry.Option, entry.Value })];
        return string.Join(' ', words.Select(UserText.ShellWord));
    }

    /// <summary>As an option takes it: one number if they are all the same.</summary>
    public static string List(double[]? values) =>
        string.Join(',', (values?.Distinct().Count() == 1 ? values.Take(1) : values ?? []).Select(value => Figures.Exact(value)));
}
