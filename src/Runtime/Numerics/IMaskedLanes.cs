using MalspiGen.CompilerServices;

namespace MalspiGen.Numerics;

/// <summary>What the runtime's own loops need of a vector, beyond what generated code does.</summary>
internal interface IMaskedLanes<TSelf> : ILanes<TSelf>
    where TSelf : struct, IMaskedLanes<TSelf>
{
    /// <summary>Keeps the first lanes, and puts zeros in the others, whatever they held.</summary>
    static abstract TSelf KeepFirst(TSelf vector, int count);
}
