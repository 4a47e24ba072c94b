using MalspiGen.Experiments.Text;

namespace MalspiGen.Experiments.Results;

/// <summary>One point of a sweep.</summary>
internal sealed record Cell(Architecture Architecture, Recipe Recipe, int Samples, ExplorationLevel Exploration)
{
    public LearningSettings Apply(LearningSettings settings) =>
        Exploration.Apply(settings) with
        {
            Architecture = Architecture,
            Recipe = Recipe,
            Samples = Samples,
        };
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
    Recipe[] Recipes,
    int[] Samples,
    ExplorationLevel[] Exploration,
    int Runs
)
{
    public const int MostRuns = 1_000_000;

    public Cell[] Cells =>
        [
            .. from recipe in Recipes
            from samples in Samples
            from exploration in Exploration
            from architecture in Architectures
            select new Cell(architecture, recipe, samples, exploration),
        ];

    public double Count => (double)Architectures.Length * Recipes.Length * Samples.Length * Exploration.Length * Runs;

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
