using System.ComponentModel;

namespace MalspiGen.CompilerServices;

/// <summary>
/// The arithmetic for agents' blocks of one shape: y = y₀ + M z, or for a quadratic form y = y₀ + zᵀ M z. For generated code
/// only.
/// </summary>
/// <remarks>A plant's step, a controller and a stage cost are each one such block for every agent.</remarks>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IBlockCode
{
    /// <summary>
    /// The rows of M; or 0 for a quadratic form, whose entries are the weights of each z_a z_b with a ≤ b, by rows.
    /// </summary>
    static abstract int Rows { get; }

    /// <summary>The length of z.</summary>
    static abstract int Columns { get; }

    /// <summary>Applies every block that is left.</summary>
    static abstract void Apply<T, TCursor>(in TCursor start)
        where T : struct, ILanes<T>
        where TCursor : struct, IBlockCursor<T>;
}

/// <summary>Walks through blocks, and decides what the lanes stand for: agents, or impulses. For generated code only.</summary>
/// <typeparam name="T">The vector type.</typeparam>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IBlockCursor<T>
    where T : struct, ILanes<T>
{
    /// <summary>Whether the cursor is on a block.</summary>
    bool HasBlock { get; }

    /// <summary>An entry of M, counted by rows.</summary>
    T Entry(int index);

    /// <summary>An entry of z.</summary>
    T Operand(int column);

    /// <summary>An entry of y₀.</summary>
    T Addend(int row);

    /// <summary>Writes an entry of y.</summary>
    void Store(int row, T value);

    /// <summary>Moves past a block of these sizes.</summary>
    void Advance(int entries, int operands, int results);
}
