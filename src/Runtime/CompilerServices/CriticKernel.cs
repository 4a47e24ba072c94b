using System.ComponentModel;

namespace MalspiGen.CompilerServices;

/// <summary>The arithmetic for critics of one shape. For generated code only.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class CriticKernel(int states, int inputs)
{
    internal int StateCount { get; } = states;

    internal int InputCount { get; } = inputs;
}
