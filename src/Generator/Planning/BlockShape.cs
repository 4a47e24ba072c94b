using MalspiGen.Generator.Graphs;

namespace MalspiGen.Generator.Planning;

/// <summary>The size of one agent's matrix in the dynamics, the gain or the cost. No rows stand for a quadratic form.</summary>
internal readonly record struct BlockShape(int Rows, int Columns)
{
    // A larger block would not keep its sums in registers, and straight-line code for it would be slow to compile.
    private const int MostEntries = 128;
    private const int MostShapes = 48;

    // The runtime solves a network with no more agents and states than these directly, and so needs no adjoint.
    private const int FewAgents = 100;
    private const int FewStates = 320;

    public bool IsForm => Rows == 0;

    public long Entries => IsForm ? (long)Columns * (Columns + 1) / 2 : (long)Rows * Columns;

    /// <summary>The shapes that get kernels, each with what it serves. A use gets all of its kernels or none.</summary>
    public static ILookup<BlockShape, string> Choose(AgentSizes sizes, DependenceSets sets)
    {
        List<(BlockShape Shape, string Use)> chosen = [];
        int[] agents = [.. Enumerable.Range(0, sizes.States.Length)];
        bool hasMemory = sizes.PastStates.Concat(sizes.PastInputs).Concat(sizes.Integrators).Any(count => count > 0);
        var dynamics = Distinct(agent => new(sizes.States[agent], Signals(sets.State[agent])));
        var gains = Distinct(agent => new(sizes.Inputs[agent], sets.Observation[agent].Sum(seen => sizes.States[seen])));
        var costs = Distinct(agent => new(0, Signals(sets.Cost[agent])));
        gains.RemoveAll(shape => shape.Rows == 0);
        bool isStepped = !hasMemory && TryAdd(
        [
            .. dynamics.Select(shape => (shape, "a step, [A_i B_i] z")),
            .. gains.Select(shape => (shape, "a controller, K_i x")),
            .. costs.Select(shape => (shape, "a stage cost")),
        ]);
        if (isStepped && (agents.Length > FewAgents || sizes.States.Sum() > FewStates))
        {
            TryAdd(
            [
                .. dynamics.Select(shape => (new BlockShape(shape.Columns, shape.Rows), "the adjoint of a step")),
                .. gains.Select(shape => (new BlockShape(shape.Columns, shape.Rows), "the adjoint of a controller")),
                .. costs.Select(shape => (new BlockShape(shape.Columns, shape.Columns), "the slope of a stage cost")),
            ]);
        }

        return chosen
            .OrderBy(entry => (entry.Shape.Rows, entry.Shape.Columns))
            .ToLookup(entry => entry.Shape, entry => entry.Use);

        int Signals(int[] set) => set.Sum(agent => sizes.States[agent] + sizes.Inputs[agent]);

        List<BlockShape> Distinct(Func<int, BlockShape> shape) => [.. agents.Select(shape).Distinct()];

        bool TryAdd(List<(BlockShape Shape, string Use)> blocks)
        {
            bool fits = blocks.TrueForAll(block => block.Shape.Entries <= MostEntries)
                && chosen.Concat(blocks).Select(block => block.Shape).Distinct().Count() <= MostShapes;
            if (fits)
            {
                chosen.AddRange(blocks);
            }

            return fits;
        }
    }
}
