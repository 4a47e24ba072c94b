namespace MalspiGen.Numerics;

/// <summary>Threads that a large factorization can share its work with.</summary>
internal interface IParallelLoop
{
    /// <summary>Runs the items, each with its thread's workspace. They must not write to shared memory.</summary>
    void For(int count, Action<int, Workspace> item);
}
