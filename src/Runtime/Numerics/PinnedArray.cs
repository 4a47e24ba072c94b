using System.Runtime.CompilerServices;

namespace MalspiGen.Numerics;

/// <summary>Numbers that start on a cache line and never move, so that a pointer to them lasts as long as this does.</summary>
internal sealed unsafe class PinnedArray<T>
    where T : unmanaged
{
    private const int Line = 64;

    private readonly T[] storage;
    private readonly int offset;

    public PinnedArray(ReadOnlySpan<T> values)
    {
        storage = GC.AllocateArray<T>(values.Length + (Line / sizeof(T)), pinned: true);
        offset = (int)(-(nint)Unsafe.AsPointer(ref storage[0]) & (Line - 1)) / sizeof(T);
        values.CopyTo(storage.AsSpan(offset));
    }

    public T* Pointer => (T*)Unsafe.AsPointer(ref storage[offset]);
}
