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
    public CriticKernel[] Critics { get; init; } = [];

    /// <summary>Kernels are compiled with the user's project, and without optimization they are far slower than the general ones.</summary>
    internal bool IsOptimized { get; } = owner.Assembly.GetCustomAttribute<DebuggableAttribute>()?.IsJITOptimizerDisabled != true;

    /// <summary>The kernel for critics of this shape, or null when none was generated.</summary>
    internal CriticKernel? CriticFor(int states, int inputs)
    {
        foreach (var kernel in Critics)
        {
            if (kernel.StateCount == states && kernel.InputCount == inputs)
            {
                return kernel;
            }
        }

        return null;
    }
}
