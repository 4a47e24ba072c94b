using MalspiGen.Experiments.Text;
using MalspiGen.Extending;

namespace MalspiGen.Experiments.Results;

/// <summary>One point of a sweep.</summary>
internal sealed record Cell(Architecture Architecture, RecipeName Recipe, int Samples, ExplorationLevel Exploration)
{
    public LearningSettings Apply(LearningSettings settings, IEnumerable<CustomRecipe> custom) =>
        Recipe.Apply(Exploration.Apply(settings), custom) with { Architecture = Architecture, Samples = Samples };
}

/// <summary>Share K of N: every Nth run from the Kth, so that slow cells spread evenly.</summary>
internal sealed record Shard(int Index, int Count)
{
    public override string ToString() => $"{Index}/{Count}";
}

/// <summary>
/// Every combination of the listed values, times the seeds. Saved runs are numbered in this order, so it must not change.
/// </summary>
internal sealed record Grid(
    Architecture[] Architectures,
    RecipeName[] Recipes,
    int[] Samples,
    ExplorationLevel[] Exploration,
    int Runs
)
{
    public const int MostRuns = 1_000_000;

    /// <summary>
    /// Whether the pooled recipe chooses its own exploration, and only the others use the level that is listed.
    /// </summary>
    public bool IsAutoForPooled { get; init; }

    /// <summary>The users' own among the recipes. A grid that was read from a file has only their names.</summary>
    public CustomRecipe[] Custom { get; init; } = [];

    public Cell[] Cells =>
        [
            .. from recipe in Recipes
            from samples in Samples
            from exploration in Exploration
            from architecture in Architectures
            let level = IsAutoForPooled && recipe == Recipe.Pooled ? ExplorationLevel.Auto : exploration
            select new Cell(architecture, recipe, samples, level),
        ];

    public double Count => (double)Architectures.Length * Recipes.Length * Samples.Length * Exploration.Length * Runs;

    /// <summary>The grid for a simulated plant when nobody has named an exploration.</summary>
    public Grid WithAutoForPooled() =>
        Recipes is [var only] && only == Recipe.Pooled
            ? this with { Exploration = [ExplorationLevel.Auto] }
            : this with { IsAutoForPooled = Recipes.Contains(Recipe.Pooled) };

    /// <summary>The numbers of a shard's runs; with none, of all. Run r of cell c is number c · runs + r.</summary>
    public int[] Share(Shard? shard) =>
        [.. Enumerable.Range(0, (int)Count).Where(index => shard is null || index % shard.Count == shard.Index)];

    public void Require(LearningSettings? settings = null)
    {
        if (Count is < 1 or > MostRuns)
        {
            throw new InvalidInputException(
                $"A sweep holds from 1 to {MostRuns} runs, but --runs and the lists make {Figures.Short(Count)}."
            );
        }

        if (settings is not null && settings.Seed > int.MaxValue - (Runs - 1))
        {
            throw new InvalidInputException($"--seed plus --runs passes the largest seed, {int.MaxValue}.");
        }
    }
}
