using System.CommandLine;
using System.Globalization;
using MalspiGen.Experiments.Files;
using MalspiGen.Experiments.Results;
using MalspiGen.Experiments.Terminal;

namespace MalspiGen.Experiments.Commands;

/// <summary>
/// Lays the command line's options over a scenario's defaults. Options that take lists are left to each command.
/// </summary>
internal static class SettingsReader
{
    private const int MostIterations = 1_000_000;
    private const int MostEvaluationSteps = 100_000_000;

    public static LearningSettings Read(ParseResult parsed, Scenario scenario, Screen screen)
    {
        var defaults = scenario.Defaults;
        var network = scenario.Network;
        var step = parsed.Choice<StepRule>(Options.Step) ?? defaults.Step;
        long memory = (long?)(parsed.Number(Options.MemoryLimit, Bound.Positive) * (1 << 30)) ?? defaults.MemoryLimit;
        return defaults with
        {
            Iterations = Iterations(parsed, network, memory) ?? defaults.Iterations,
            Seed = parsed.Integer(Options.Seed, 0) ?? defaults.Seed,
            Step = step,

            // A rate that suits one step rule is far off for the other.
            Rate = parsed.Number(Options.Rate, Bound.Positive) ?? (step == defaults.Step ? defaults.Rate : null),
            Floor = parsed.Number(Options.Floor, Bound.Size) ?? defaults.Floor,
            EvaluationSteps = parsed.Integer(Options.EvaluationSteps, 0, MostEvaluationSteps) ?? defaults.EvaluationSteps,
            Kernels = parsed.Choice<KernelChoice>(Options.Kernels) ?? defaults.Kernels,
            Threads = parsed.Integer(Options.Threads, 1) ?? defaults.Threads,
            MemoryLimit = memory,
            Signals = parsed.Text(Options.Signals) is { } signals
                ? SignalsFile.Read(signals, network, screen.Note)
                : defaults.Signals,
            InitialGain = parsed.Text(Options.InitialGain) is { } initial
                ? GainFile.Read(initial, network, screen.Note)
                : defaults.InitialGain,
            PlayGain = parsed.Text(Options.PlayGain) is { } play ? GainFile.Read(play, network, screen.Note) : defaults.PlayGain,
            Noise = parsed.NumbersFor(Options.Noise, Bound.Size, network.AgentCount, "agents") ?? defaults.Noise,
            InitialStateMean = parsed.NumbersFor(Options.InitialMean, Bound.Signal, network.StateCount, "states")
                ?? defaults.InitialStateMean,
            InitialStateCovariance = Covariance(parsed, network) ?? defaults.InitialStateCovariance,
        };
    }

    /// <summary>For the commands whose formulas need a number. A default of auto gives way to the settings' own number.</summary>
    public static LearningSettings WithFixedExploration(ParseResult parsed, LearningSettings settings)
    {
        var level = parsed.Levels(Options.Exploration).Only(Options.Exploration) ?? new(settings.Exploration);
        return level == ExplorationLevel.Auto
            ? throw OptionValues.Wrong(Options.Exploration, level.Exact, "a number here; only 'run' chooses it from the data")
            : level.Apply(settings);
    }

    /// <summary>The plant in --plant, or else the scenario's own, if it has one.</summary>
    public static Plant? ReadPlant(ParseResult parsed, Scenario scenario, Screen screen) =>
        parsed.Text(Options.Plant) is { } path ? PlantFile.Read(path, scenario.Network, screen.Note) : scenario.CreatePlant();

    /// <summary>Says so when options that only the paper recipe reads are given without it.</summary>
    public static void NoteUnused(ParseResult parsed, IEnumerable<RecipeName> recipes, Screen screen)
    {
        string[] given =
        [
            .. new Option[] { Options.Step, Options.Rate, Options.Floor, Options.Noise }
                .Where(parsed.Has)
                .Select(option => option.Name),
        ];
        if (given.Length > 0 && !recipes.Any(recipe => recipe.ReadsPaperSettings))
        {
            screen.Note($"Only --recipe paper uses {string.Join(" and ", given)}.");
        }
    }

    /// <summary>A run keeps the gain of every iteration.</summary>
    private static int? Iterations(ParseResult parsed, Network network, long memoryLimit)
    {
        int? iterations = parsed.Integer(Options.Iterations, 0, MostIterations);
        long most = memoryLimit / sizeof(double) / Math.Max(1, network.GainCount);
        string rule = $"at most {most}, for the gains to fit within --memory-limit";
        return iterations > most ? throw OptionValues.Wrong(Options.Iterations, $"{iterations}", rule) : iterations;
    }

    private static double[][]? Covariance(ParseResult parsed, Network network)
    {
        if (
            parsed.GetResult(Options.InitialCovariance) is { Tokens: [{ Value: var path }] }
            && !double.TryParse(path.Split(',')[0], NumberStyles.Float, CultureInfo.InvariantCulture, out _)
        )
        {
            return JsonInput.Read(path, root => JsonInput.Matrix(root, network.StateCount, network.StateCount, "The covariance"));
        }

        return parsed.NumbersFor(Options.InitialCovariance, Bound.Size, network.StateCount, "states") is { } diagonal
            ? [diagonal]
            : null;
    }
}
