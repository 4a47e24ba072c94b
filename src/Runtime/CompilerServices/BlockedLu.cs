using System.ComponentModel;
using MalspiGen.Numerics;

namespace MalspiGen.CompilerServices;

/// <summary>A linear system, and the steps of its solve by LU factorization. For generated code only.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly ref struct BlockedLu
{
    private readonly Matrix system;
    private readonly Matrix scale;
    private readonly Span<int> exchanges;

    internal BlockedLu(Matrix system, Matrix scale, Span<int> exchanges)
    {
        this.system = system;
        this.scale = scale;
        this.exchanges = exchanges;
    }

    /// <summary>Eliminates the next unknowns from the rest, with pivoting; false if a pivot is lost in rounding.</summary>
    /// <param name="first">The first of them, a multiple of 8.</param>
    /// <param name="end">One past the last.</param>
    public bool TryEliminate(int first, int end) => Lu.TryEliminate(system, scale, exchanges, first, end);

    /// <summary>Once all are eliminated, overwrites each right-hand side with its solution.</summary>
    public void SubstituteBack() => Lu.SubstituteBack(system);

    /// <summary>The whole solve, for a system of any size.</summary>
    internal bool TrySolve(CancellationToken cancellation = default)
    {
        for (int first = 0; first < system.Columns; first += Lu.Wide)
        {
            cancellation.ThrowIfCancellationRequested();
            if (!TryEliminate(first, Math.Min(first + Lu.Wide, system.Columns)))
            {
                return false;
            }
        }

        SubstituteBack();
        return true;
    }
}
