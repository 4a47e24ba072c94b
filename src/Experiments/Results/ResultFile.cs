using System.Text.Json;
using MalspiGen.Experiments.Files;
using MalspiGen.Experiments.Text;

namespace MalspiGen.Experiments.Results;

/// <summary>One learned gain, with lines that say where it came from.</summary>
internal sealed record StoredController(string Scenario, StoredNetwork Network, double[][][] Gain, string[] Provenance);

/// <summary>Which runs of a sweep may be chosen. Null allows any.</summary>
internal sealed record RunFilter(
    Architecture[]? Architectures,
    Recipe[]? Recipes,
    int[]? Samples,
    ExplorationLevel[]? Exploration,
    int? Seed
)
{
    public static RunFilter Any { get; } = new(null, null, null, null, null);

    public bool Allows(CellResult cell, RunRecord run) =>
        Architectures?.Contains(cell.Architecture) != false
        && Recipes?.Contains(cell.Recipe) != false
        && Samples?.Contains(cell.Samples) != false
        && Exploration?.Contains(cell.Exploration) != false
        && (Seed is null || Seed == run.Seed);
}

/// <summary>Reads the results of 'run' and 'learn' back.</summary>
internal static class ResultFile
{
    /// <summary>A folder stands for the result in it.</summary>
    public static string Locate(string path) => Directory.Exists(path) ? Path.Combine(path, OutputFolder.ResultName) : path;

    public static StoredController ReadController(string path, RunFilter filter) =>
        JsonInput.Read(Locate(path), root => Interpret(root, filter));

    public static StoredController Interpret(JsonElement root, RunFilter filter)
    {
        bool isLearned = root.ValueKind == JsonValueKind.Object && JsonInput.Field(root, "gain") is not null;
        var controller = isLearned
            ? From(DocumentJson.Read(root, DocumentJson.Default.LearnDocument))
            : From(ReadRun(root), filter);
        controller.Network.RequireSound();
        controller.Network.RequireFits(controller.Gain);
        return controller;
    }

    public static RunDocument ReadRun(JsonElement root)
    {
        var result = DocumentJson.Read(root, DocumentJson.Default.RunDocument);
        result.Network.RequireSound();
        result.Settings.Grid.Require();
        return
            result.Results.Any(cell => cell is null || cell.Runs.Any(run => run is null))
            || result.Settings.InitialCovariance?.Any(row => row is null) == true
            || result.Settings.Iterations < 0
            || (result.Shard is { } shard && (shard.Index < 0 || shard.Index >= shard.Count))
            ? throw new InvalidInputException("Its results or settings are damaged.")
            : result;
    }

    /// <summary>The cheapest run that did not diverge; null if there is none.</summary>
    public static (CellResult Cell, RunRecord Run)? Best(RunDocument result, RunFilter filter) =>
        result
            .Results.SelectMany(cell =>
                cell.Runs.Where(run => !run.Diverged && filter.Allows(cell, run))
                    .Select(run => ((CellResult, RunRecord)?)(cell, run))
            )
            .OrderBy(entry => entry!.Value.Item2.GainCost ?? double.PositiveInfinity)
            .FirstOrDefault();

    private static StoredController From(RunDocument result, RunFilter filter)
    {
        var (cell, run) = Best(result, filter)
            ?? throw new InvalidInputException(
                result.Results.Any(cell => cell.Runs.Any(run => filter.Allows(cell, run)))
                    ? "Every run that could be chosen diverged, so it holds no gain to use."
                    : "It holds no run that matches the options."
            );
        var settings = result.Settings with
        {
            Architectures = [cell.Architecture],
            Recipes = [cell.Recipe],
            Samples = [cell.Samples],
            Exploration = [cell.Exploration],
            Runs = 1,
            Seed = run.Seed,
        };
        string cost = run.GainCost is null
            ? ""
            : $" Its {(run.Costs is null ? "measured" : "exact")} cost is {Figures.Short(run.GainCost)}.";
        return new(
            result.Scenario,
            result.Network,
            run.Gain,
            [
                $"Learned by MalspiGen {result.Version} with: {settings.CommandLine("run", result.Scenario)}",
                $"Outcome: {run.Outcome.Word()}.{cost}{result.Network.Caveat}",
            ]
        );
    }

    private static StoredController From(LearnDocument result)
    {
        var settings = result.Settings;
        string paper =
            settings.Recipe == Recipe.Paper
                ? $" --step {settings.Step.Word()} --rate {Figures.Exact(settings.Rate)} --floor {Figures.Exact(settings.Floor)}"
                : "";
        return result.Outcome == LearningOutcome.Diverged
            ? throw new InvalidInputException("Learning diverged, so it holds no gain to use.")
            : new(
                result.Scenario,
                result.Network,
                result.Gain,
                [
                    $"Learned by MalspiGen {result.Version} with: learn {UserText.ShellWord(result.Scenario)} --architecture {settings.Architecture.Word()} "
                        + $"--recipe {settings.Recipe.Word()} --iterations {result.Iterations}{paper} --data {string.Join(' ', settings.Data ?? [])}",
                    $"Outcome: {result.Outcome.Word()}, from {result.Transitions} transitions.{result.Network.Caveat}",
                    result.StabilityEvidence,
                ]
            );
    }
}
