using MalspiGen.CompilerServices;

namespace MalspiGen.Numerics;

/// <summary>What register tiles need of a vector, beyond what generated code does.</summary>
internal interface ITileLanes<TSelf> : ILanes<TSelf>
    where TSelf : struct, ITileLanes<TSelf>
{
    /// <summary>Keeps the first lanes, and puts zeros in the others, whatever they held.</summary>
    static abstract TSelf KeepFirst(TSelf vector, int count);

    /// <summary>sum += left · right. In place, the compiler keeps the sum in its register, and spends no move on it.</summary>
    static abstract void AddProduct(ref TSelf sum, TSelf left, TSelf right);
}
