using MalspiGen.Experiments.Logs;
using MalspiGen.Experiments.Text;
using MalspiGen.Learning;

namespace MalspiGen.Experiments.Results;

internal sealed record LearnSettings(
    Architecture Architecture,
    RecipeName Recipe,
    int Iterations,
    StepRule Step,
    double Rate,
    double Floor,
    double[]? Noise,
    string[]? Data,
    string? SignalsFile
)
{
    /// <summary>The options of a user's own recipe.</summary>
    public Dictionary<string, double>? Options { get; init; }

    public string? PlantFile { get; init; }

    public string? InitialGainFile { get; init; }

    public KernelChoice? Kernels { get; init; }

    /// <summary>Whether learning went on until the gain settled. Release 1.0 did not store it.</summary>
    public bool? UntilSettled { get; init; }
}

/// <summary>The result of 'learn'.</summary>
internal sealed record LearnDocument : StoredDocument
{
    public required string Scenario { get; init; }

    public required LearnSettings Settings { get; init; }

    public required LearningOutcome Outcome { get; init; }

    public required int Iterations { get; init; }

    public required bool Settled { get; init; }

    public required long Transitions { get; init; }

    public required long Dropped { get; init; }

    public required CriticExcitation[] Excitation { get; init; }

    public required string StabilityEvidence { get; init; }

    public StoredStability? Stability { get; init; }

    public required string[] Notes { get; init; }

    /// <summary>Release 1.0 did not store it.</summary>
    public double[][][]? InitialGain { get; init; }

    public required double[][][] Gain { get; init; }

    /// <summary>The gain in other terms, for each agent whose feedback amounts to a PI or PID controller.</summary>
    public PidSettings[]? Pid { get; init; }

    /// <summary>With the targets, trims and integral times that were found.</summary>
    public Signals? Signals { get; init; }

    /// <summary>The time from one transition to the next, if the logs or the signals gave it.</summary>
    public double? SampleTime { get; init; }

    /// <summary>Null for a network too large to rank links on.</summary>
    public StoredModel? Model { get; init; }

    public required StoredNetwork Network { get; init; }

    public static LearnDocument From(
        Scenario scenario,
        LearningSettings settings,
        LogSet logs,
        FileOrigins files,
        bool untilSettled,
        LogLearningResult learned,
        string[] notes
    ) =>
        new()
        {
            Scenario = scenario.Name,
            Settings = new(
                settings.Architecture,
                RecipeName.Of(settings),
                settings.Iterations,
                settings.Step,
                settings.EffectiveRate,
                settings.Floor,
                settings.Noise?.ToArray(),
                [.. logs.Paths],
                files.Signals
            )
            {
                Options = settings.CustomRecipe is { } own ? RecipeOptions.Of([own]) : null,
                PlantFile = files.Plant,
                InitialGainFile = files.InitialGain,
                Kernels = settings.Kernels,
                UntilSettled = untilSettled,
            },
            Outcome = learned.Outcome,
            Iterations = learned.Iterations,
            Settled = learned.Settled,
            Transitions = learned.Transitions,
            Dropped = logs.Dropped,
            Excitation = [.. learned.Excitation],
            StabilityEvidence = learned.StabilityEvidence,
            Stability = StoredStability.From(learned.Verdict.Stability),
            Notes = notes,
            InitialGain = learned.Verdict.Gains[0].ToArrays(),
            Gain = learned.Gain.ToArrays(),
            Pid = learned.Outcome == LearningOutcome.Diverged ? null : PidSettings.Of(learned.Gain, logs.SampleTime),
            Signals = learned.Verdict.Signals,
            SampleTime = logs.SampleTime,
            Model = StoredModel.From(learned.Verdict.SmallModel),
            Network = StoredNetwork.From(scenario.Network),
        };

    /// <summary>The arguments that repeat it, less those that the recipe does not read.</summary>
    public string CommandLine()
    {
        List<string> words =
        [
            "learn",
            Scenario,
            "--architecture",
            Settings.Architecture.Word(),
            "--recipe",
            Settings.Recipe.Word,
        ];
        if (Settings.UntilSettled != true)
        {
            Add("--iterations", $"{(Settings.UntilSettled is null ? Iterations : Settings.Iterations)}");
        }

        if (Settings.Recipe.ReadsPaperSettings)
        {
            Add("--step", Settings.Step.Word());
            Add("--rate", Figures.Exact(Settings.Rate));
            Add("--floor", Figures.Exact(Settings.Floor));
            Add("--noise", Settings.Noise is null ? null : StoredSettings.List(Settings.Noise));
        }

        Add("--option", Settings.Options is null ? null : RecipeOptions.Text(Settings.Options));
        Add("--kernels", Settings.Kernels?.Word());
        Add("--plant", Settings.PlantFile);
        Add("--signals", Settings.SignalsFile);
        Add("--initial-gain", Settings.InitialGainFile);
        words.Add("--data");
        words.AddRange((Settings.Data ?? []).OfType<string>());
        return string.Join(' ', words.Select(UserText.ShellWord));

        void Add(string option, string? value)
        {
            if (value is not null)
            {
                words.AddRange(option, value);
            }
        }
    }
}
