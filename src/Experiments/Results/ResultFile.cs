using System.Text.Json;
using MalspiGen.Experiments.Files;
using MalspiGen.Experiments.Text;

namespace MalspiGen.Experiments.Results;

/// <summary>Which runs of a sweep may be chosen. Null allows any.</summary>
internal sealed record RunFilter(
    Architecture[]? Architectures,
    RecipeName[]? Recipes,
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
    public static string Locate(string path) => Directory.Exists(path) ? Path.Combine(path, OwnFiles.ResultName) : path;

    public static StoredController ReadController(string path, RunFilter filter) =>
        JsonInput.Read(Locate(path), root => Interpret(root, filter));

    public static StoredController Interpret(JsonElement root, RunFilter filter)
    {
        bool isLearned = root.ValueKind == JsonValueKind.Object && JsonInput.Field(root, "gain") is not null;
        var controller = isLearned
            ? From(DocumentJson.Read(root, DocumentJson.Default.LearnDocument))
            : From(ReadRun(root), filter);
        controller.Network.RequireFits(controller.Signals);
        return controller.SampleTime <= 0 || controller.Notes.Any(note => note is null)
            ? throw new InvalidInputException("Its sample time or its notes are damaged.")
            : controller;
    }

    public static RunDocument ReadRun(JsonElement root)
    {
        var result = DocumentJson.Read(root, DocumentJson.Default.RunDocument);
        result.Network.RequireSound();
        result.Network.RequireFits(result.Settings.Signals);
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
        result.Network.RequireFits(run.Gain);
        var settings = result.Settings with
        {
            Architectures = [cell.Architecture],
            Recipes = [cell.Recipe],
            Options = RecipeOptions.For(cell.Recipe, result.Settings.Options),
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
        )
        {
            Signals = run.Signals,
            SampleTime = run.Signals?.SampleTime,
            Model = run.Model,
            Notes = run.Notes,
            IsInitialGain = Fingerprint.Of(Entries(run.Gain)) == settings.InitialGainFingerprint,
        };
    }

    private static StoredController From(LearnDocument result)
    {
        if (result.Outcome == LearningOutcome.Diverged)
        {
            throw new InvalidInputException("Learning diverged, so it holds no gain to use.");
        }

        result.Network.RequireSound();
        result.Network.RequireFits(result.Gain);
        return new(
            result.Scenario,
            result.Network,
            result.Gain,
            [
                $"Learned by MalspiGen {result.Version} with: {result.CommandLine()}",
                $"Outcome: {result.Outcome.Word()}, from {result.Transitions} transitions.{result.Network.Caveat}",
                result.StabilityEvidence,
            ]
        )
        {
            Signals = result.Signals,
            SampleTime = result.Signals?.SampleTime ?? result.SampleTime,
            Model = result.Model,
            Notes = result.Notes,
            IsInitialGain = KeptInitialGain(result),
        };
    }

    private static bool KeptInitialGain(LearnDocument result)
    {
        if (result.InitialGain is { } initial)
        {
            result.Network.RequireFits(initial);
            return Entries(result.Gain).SequenceEqual(Entries(initial));
        }

        // Format 1 has no initial gain, but only the same gain costs the same on the fitted model to the last bit.
        bool costsTheSame = result.Stability is { Cost: { } cost, InitialCost: { } initialCost } && cost == initialCost;
        return costsTheSame || result.Iterations == 0 || Entries(result.Gain).All(entry => entry == 0);
    }

    private static IEnumerable<double> Entries(double[][][] gain) => gain.SelectMany(block => block.SelectMany(row => row));
}
