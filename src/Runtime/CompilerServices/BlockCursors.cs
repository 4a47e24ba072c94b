using System.Runtime.CompilerServices;

namespace MalspiGen.CompilerServices;

/// <summary>Where some blocks of one shape lie. All of it must stay pinned while a kernel runs.</summary>
internal unsafe struct BlockMemory
{
    /// <summary>The impulse responses that are advanced at once.</summary>
    public const int Impulses = 8;

    /// <summary>Each block's entries in turn.</summary>
    public double* Entries;

    /// <summary>For each block in turn, where each of its operands lies in the source.</summary>
    public int* Operands;

    /// <summary>Across impulses: for each block in turn, where each of its results lies in the target.</summary>
    public int* Results;

    public double* Source;

    /// <summary>Across agents: y₀, laid out as the target is.</summary>
    public double* Addend;

    public double* Target;

    /// <summary>Across agents: the distance between a block's results.</summary>
    public nint Stride;

    /// <summary>The number of blocks, spare lanes included.</summary>
    public nint Count;
}

/// <summary>Each lane is another agent, with its own entries. The agents' operands must lie side by side.</summary>
internal unsafe struct AgentCursor<T> : IBlockCursor<T>
    where T : struct, ILanes<T>
{
    private BlockMemory at;

    public readonly bool HasBlock => at.Count > 0;

    public static ref readonly AgentCursor<T> On(in BlockMemory memory) =>
        ref Unsafe.As<BlockMemory, AgentCursor<T>>(ref Unsafe.AsRef(in memory));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly T Entry(int index) => T.Load(in *at.Entries, index * T.Count);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly T Operand(int column) => T.Load(in *at.Source, at.Operands[column]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly T Addend(int row) => T.Load(in *at.Addend, row * at.Stride);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Store(int row, T value) => value.Store(ref *at.Target, row * at.Stride);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Advance(int entries, int operands, int results)
    {
        at.Entries += entries * T.Count;
        at.Operands += operands;
        at.Addend += T.Count;
        at.Target += T.Count;
        at.Count -= T.Count;
    }
}

/// <summary>Each lane is another impulse response, and they share one agent's entries.</summary>
internal unsafe struct ImpulseCursor<T> : IBlockCursor<T>
    where T : struct, ILanes<T>
{
    private readonly bool adds;
    private BlockMemory at;

    public ImpulseCursor(in BlockMemory memory, int firstLane, bool adds)
    {
        this.adds = adds;
        at = memory;
        at.Source += firstLane;
        at.Target += firstLane;
    }

    public readonly bool HasBlock => at.Count > 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly T Entry(int index) => T.Broadcast(at.Entries[index]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly T Operand(int column) => T.Load(in *at.Source, at.Operands[column]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly T Addend(int row) => adds ? T.Load(in *at.Target, at.Results[row]) : default;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Store(int row, T value) => value.Store(ref *at.Target, at.Results[row]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Advance(int entries, int operands, int results)
    {
        at.Entries += entries;
        at.Operands += operands;
        at.Results += results;
        at.Count--;
    }
}
