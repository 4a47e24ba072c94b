using MalspiGen.Generator.Graphs;

namespace MalspiGen.Generator.Planning;

/// <summary>
/// The shapes that get a kernel, and the kernel of each agent's critic; -1 stands for the runtime's general one.
/// </summary>
internal sealed record KernelBindings(CriticShape[] Shapes, int[] Indirect, int[] Direct, int Global)
{
    // Beyond this size, the matrices of a whole vector of value sets no longer fit the first-level cache.
    private const int DeepestProduct = 16;

    // The runtime needs this many value sets of one shape to share the lanes between them.
    private const int FewestSharing = 3;

    /// <summary>The shapes of the agents' own matrices, each with what it serves.</summary>
    public required ILookup<BlockShape, string> Blocks { get; init; }

    /// <summary>The inner sizes of the products that solve for several value sets at once.</summary>
    public required int[] Depths { get; init; }

    /// <param name="sizes">The declared sizes.</param>
    /// <param name="states">Each agent's states in a critic.</param>
    /// <param name="sets">The sets.</param>
    public static KernelBindings Choose(AgentSizes sizes, int[] states, DependenceSets sets)
    {
        int[] inputs = sizes.Inputs;
        CriticShape[] indirect = [.. sets.Value.Select(set => CriticShape.Of(set, states, inputs))];
        CriticShape[] direct = [.. sets.Direct.Select(set => CriticShape.Of(set, states, inputs))];
        var global = CriticShape.Of([.. Enumerable.Range(0, states.Length)], states, inputs);

        // If there are too many shapes, the indirect ones come first, and among them those that serve the most agents.
        CriticShape[] shapes =
        [
            .. ByUse(indirect)
                .Concat(ByUse(direct))
                .Append(global)
                .Distinct()
                .Where(shape => shape.Size <= Limits.KernelSize)
                .Take(Limits.Kernels)
                .OrderBy(shape => (shape.Size, shape.States)),
        ];
        return new(shapes, [.. indirect.Select(IndexOf)], [.. direct.Select(IndexOf)], IndexOf(global))
        {
            Blocks = BlockShape.Choose(sizes, sets),
            Depths =
            [
                .. indirect
                    .Where(shape => shape is { States: <= DeepestProduct, Inputs: > 0 and <= DeepestProduct })
                    .GroupBy(shape => shape)
                    .Where(sharing => sharing.Count() >= FewestSharing)
                    .SelectMany(sharing => new[] { sharing.Key.States, sharing.Key.Inputs })
                    .Distinct()
                    .OrderBy(depth => depth),
            ],
        };

        int IndexOf(CriticShape shape) => Array.IndexOf(shapes, shape);
    }

    private static IEnumerable<CriticShape> ByUse(CriticShape[] shapes) =>
        shapes.GroupBy(shape => shape).OrderByDescending(group => group.Count()).Select(group => group.Key);
}
