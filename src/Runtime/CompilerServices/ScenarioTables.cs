using System.ComponentModel;

namespace MalspiGen.CompilerServices;

/// <summary>What the generator worked out about a scenario. For generated code only.</summary>
/// <remarks>A table of sets holds each agent's set in turn: its size, then its members in ascending order.</remarks>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class ScenarioTables
{
    /// <summary>Each agent's number of states.</summary>
    public required int[] States { get; init; }

    /// <summary>Each agent's number of inputs.</summary>
    public required int[] Inputs { get; init; }

    /// <summary>The past values that each agent's controller uses of every observed state; empty for none.</summary>
    public int[] PastStates { get; init; } = [];

    /// <summary>The past inputs that each agent's controller uses; empty for none.</summary>
    public int[] PastInputs { get; init; } = [];

    /// <summary>Each agent's number of summed errors; empty for none.</summary>
    public int[] Integrators { get; init; } = [];

    /// <summary>The table of I_S.</summary>
    public required int[] StateSets { get; init; }

    /// <summary>The table of I_O.</summary>
    public required int[] ObservationSets { get; init; }

    /// <summary>The table of I_C.</summary>
    public required int[] CostSets { get; init; }

    /// <summary>The table of I_Q.</summary>
    public required int[] ValueSets { get; init; }

    /// <summary>The table of I_GD.</summary>
    public required int[] GradientSets { get; init; }

    /// <summary>The table of I_Q̂.</summary>
    public required int[] DirectSets { get; init; }

    /// <summary>The declared limit on path length, κ, or null for none.</summary>
    public int? Hops { get; init; }

    /// <summary>Whether <see cref="Hops"/> left an agent out of any value set.</summary>
    public bool IsApproximate { get; init; }

    /// <summary>The kernels of code from release 1.0. Later code gives them in <see cref="KernelTables"/>.</summary>
    public CriticKernel[] Kernels { get; init; } = [];

    /// <summary>Set by code from release 1.0, and ignored: a critic finds its kernel by its shape.</summary>
    public int[] IndirectKernels { get; init; } = [];

    /// <summary>Set by code from release 1.0, and ignored: a critic finds its kernel by its shape.</summary>
    public int[] DirectKernels { get; init; } = [];

    /// <summary>Set by code from release 1.0, and ignored: a critic finds its kernel by its shape.</summary>
    public int GlobalKernel { get; init; } = -1;

    /// <summary>Unpacks the generator's text, which has a line for each agent or for each pattern of agents.</summary>
    /// <param name="agents">The number of agents.</param>
    /// <param name="hops">The value of <see cref="Hops"/>.</param>
    /// <param name="isApproximate">The value of <see cref="IsApproximate"/>.</param>
    /// <param name="text">The lines, in UTF-8.</param>
    public static ScenarioTables Parse(int agents, int? hops, bool isApproximate, ReadOnlySpan<byte> text) =>
        TableReader.Read(agents, hops, isApproximate, text);

    /// <summary>The same system under other controllers. The value sets are stale.</summary>
    internal ScenarioTables Rewired(int[] observationSets, bool keepsMemory) =>
        new()
        {
            States = States,
            Inputs = Inputs,
            PastStates = keepsMemory ? PastStates : [],
            PastInputs = keepsMemory ? PastInputs : [],
            Integrators = keepsMemory ? Integrators : [],
            StateSets = StateSets,
            ObservationSets = observationSets,
            CostSets = CostSets,
            ValueSets = ValueSets,
            GradientSets = GradientSets,
            DirectSets = DirectSets,
            IsApproximate = true,
        };
}
