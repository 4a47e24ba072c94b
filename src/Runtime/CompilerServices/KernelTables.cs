using System.ComponentModel;
using System.Diagnostics;
using System.Reflection;

namespace MalspiGen.CompilerServices;

/// <summary>The kernels that were generated for a scenario, each found by its shape. For generated code only.</summary>
/// <param name="owner">A type of the assembly that the kernels were compiled in.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class KernelTables(Type owner)
{
    /// <summary>One kernel for each specialized critic shape.</summary>
    public LstdqKernel[] Lstdq { get; init; } = [];

    /// <summary>The indirect architecture's gradients. The runtime's general code sums those of the other agents.</summary>
    public AgentGradient[] Gradients { get; init; } = [];

    /// <summary>What releases 1.0 and 1.1 generated in place of <see cref="Lstdq"/>.</summary>
    public CriticKernel[] Critics { get; init; } = [];

    /// <summary>One kernel for each shape of the agents' dynamics, gains and costs.</summary>
    public BlockKernel[] Blocks { get; init; } = [];

    /// <summary>One kernel for each number of states, and of inputs, that several value sets have.</summary>
    public ProductKernel[] Products { get; init; } = [];

    /// <summary>No kernels, which leaves everything to the runtime's general code.</summary>
    internal static KernelTables None { get; } = new(typeof(KernelTables));

    /// <summary>The class whose network the gradients were generated for.</summary>
    internal Type Owner => owner;

    /// <summary>
    /// Kernels are compiled with the user's project, and without optimization they are far slower than the general ones.
    /// </summary>
    internal bool IsOptimized { get; } = owner.Assembly.GetCustomAttribute<DebuggableAttribute>()?.IsJITOptimizerDisabled != true;

    /// <summary>The kernel for blocks of this shape, or null. No rows stand for a quadratic form.</summary>
    internal BlockKernel? BlockFor(int rows, int columns)
    {
        foreach (var kernel in Blocks)
        {
            if (kernel.Shape == (rows, columns))
            {
                return kernel;
            }
        }

        return null;
    }

    internal ProductKernel? ProductFor(int depth) => Array.Find(Products, kernel => kernel.Depth == depth);

    internal CriticKernel? EarlierCriticFor(int states, int inputs) =>
        Array.Find(Critics, kernel => (kernel.StateCount, kernel.InputCount) == (states, inputs));
}
