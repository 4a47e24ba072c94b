namespace MalspiGen.Numerics;

/// <summary>What the runtime's other loops need of a vector of doubles.</summary>
internal interface IRuntimeLanes<TSelf> : ITileLanes<TSelf>
    where TSelf : struct, IRuntimeLanes<TSelf>
{
    static abstract TSelf Reciprocal(TSelf vector);

    static abstract TSelf ReciprocalFourthRoot(TSelf vector);
}
