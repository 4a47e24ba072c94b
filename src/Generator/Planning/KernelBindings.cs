using MalspiGen.Generator.Graphs;

namespace MalspiGen.Generator.Planning;

/// <summary>The shapes that get a kernel, and the kernel of each agent's critic; -1 stands for the runtime's general one.</summary>
internal sealed record KernelBindings(CriticShape[] Shapes, int[] Indirect, int[] Direct, int Global)
{
    public static KernelBindings Choose(int[] states, int[] inputs, DependenceSets sets)
    {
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
        return new(shapes, [.. indirect.Select(IndexOf)], [.. direct.Select(IndexOf)], IndexOf(global));

        int IndexOf(CriticShape shape) => Array.IndexOf(shapes, shape);
    }

    private static IEnumerable<CriticShape> ByUse(CriticShape[] shapes) =>
        shapes.GroupBy(shape => shape).OrderByDescending(group => group.Count()).Select(group => group.Key);
}
