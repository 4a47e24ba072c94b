using System.Runtime.CompilerServices;
using static MalspiGen.Numerics.MagnitudeRule;

namespace MalspiGen.Numerics;

/// <summary>(|S| − S) / 2 for a symmetric tridiagonal S: what takes its negative eigenvalues up to zero.</summary>
/// <remarks>
/// Since x² / (x² + t²) = 1 + t Im (x + i t)⁻¹, the <see cref="MagnitudeRule"/> turns |S| into tridiagonal solves, one for each
/// node. They share the vector lanes, whereas the rotations of an eigensolver wait for each other. A pivot's imaginary part is at
/// least t, so no solve needs an exchange. A row of complex numbers holds each node's real part, and then the imaginary ones.
/// </remarks>
internal static class NegativePart<T>
    where T : struct, IRuntimeLanes<T>
{
    // A solve for one vector takes as long as this many rows of the whole matrix.
    private const int SolveCost = 6;

    /// <summary>Multiplies each row, as a vector, by the negative part.</summary>
    /// <param name="diagonal">The diagonal of S, which is overwritten.</param>
    /// <param name="beside">The entries beside it and then a zero, which are overwritten.</param>
    /// <param name="rows">The vectors.</param>
    /// <param name="workspace">Scratch memory.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Apply(Span<double> diagonal, Span<double> beside, Matrix rows, Workspace workspace)
    {
        using var scope = workspace.Scope();
        int size = diagonal.Length;
        double bound = Normalize(diagonal, beside);
        var inverses = InversePivots(diagonal, beside, workspace);
        var sums = workspace.Take(rows.Rows, size);
        if (SolveCost * rows.Rows < size)
        {
            for (int i = 0; i < rows.Rows; i++)
            {
                Solve(beside, inverses, rows.Row(i), sums.Row(i), workspace);
            }
        }
        else
        {
            Products.Multiply(rows, SummedInverse(diagonal, beside, inverses, workspace), sums);
        }

        for (int i = 0; i < rows.Rows; i++)
        {
            var v = rows.Row(i);
            double fromBefore = 0;
            for (int k = 0; k < size; k++)
            {
                double signed = fromBefore + (diagonal[k] * v[k]) + (beside[k] * v[Math.Min(k + 1, size - 1)]);
                fromBefore = beside[k] * v[k];
                v[k] = bound / 2 * ((TotalWeight * v[k]) + sums[i, k] - signed);
            }
        }
    }

    /// <summary>Divides S by Gershgorin's bound on its eigenvalues, which is returned.</summary>
    private static double Normalize(Span<double> diagonal, Span<double> beside)
    {
        double bound = 0;
        for (int k = 0; k < diagonal.Length; k++)
        {
            double radius = Math.Abs(beside[k]) + (k > 0 ? Math.Abs(beside[k - 1]) : 0);
            bound = double.MaxNative(bound, Math.Abs(diagonal[k]) + radius);
        }

        Vectors.Scale(diagonal, bound > 0 ? 1 / bound : 0);
        Vectors.Scale(beside, bound > 0 ? 1 / bound : 0);
        return bound;
    }

    /// <summary>Row k + 1 is 1 / d_k, for the pivots d_k = s_k + i t − e² / d_{k−1}. Row 0 is zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Matrix InversePivots(ReadOnlySpan<double> diagonal, ReadOnlySpan<double> beside, Workspace workspace)
    {
        var inverses = workspace.Take(diagonal.Length + 1, 2 * Nodes);
        inverses.Row(0).Clear();
        ref double heights = ref Heights[0];
        for (int k = 0; k < diagonal.Length; k++)
        {
            ref double earlier = ref inverses[k, 0];
            ref double own = ref inverses[k + 1, 0];
            T entry = T.Broadcast(diagonal[k]);
            T coupling = T.Broadcast(k > 0 ? -beside[k - 1] * beside[k - 1] : 0);
            for (nint node = 0; node < Nodes; node += T.Count)
            {
                new Complex(entry, T.Load(ref heights, node)).Plus(coupling, new(ref earlier, node)).Inverse.Store(ref own, node);
            }
        }

        return inverses;
    }

    /// <summary>Writes Σ w t Im y, where (S + i t) y = v.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Solve(Span<double> beside, Matrix inverses, Span<double> v, Span<double> sums, Workspace workspace)
    {
        using var scope = workspace.Scope();
        var y = workspace.Take(v.Length + 2, 2 * Nodes);
        y.Row(0).Clear();
        y.Row(v.Length + 1).Clear();
        for (int k = 0; k < v.Length; k++)
        {
            ref double inverse = ref inverses[k + 1, 0];
            ref double earlier = ref y[k, 0];
            ref double own = ref y[k + 1, 0];
            var entry = new Complex(T.Broadcast(v[k]), default);
            T coupling = T.Broadcast(k > 0 ? -beside[k - 1] : 0);
            for (nint node = 0; node < Nodes; node += T.Count)
            {
                entry.Plus(coupling, new(ref earlier, node)).Times(new(ref inverse, node)).Store(ref own, node);
            }
        }

        ref double moments = ref Moments[0];
        for (int k = v.Length - 1; k >= 0; k--)
        {
            ref double inverse = ref inverses[k + 1, 0];
            ref double later = ref y[k + 2, 0];
            ref double own = ref y[k + 1, 0];
            T coupling = T.Broadcast(-beside[k]);
            T sum = default;
            for (nint node = 0; node < Nodes; node += T.Count)
            {
                var carried = new Complex(ref later, node).Times(new(ref inverse, node));
                var solved = new Complex(ref own, node).Plus(coupling, carried);
                solved.Store(ref own, node);
                sum = T.MultiplyAdd(T.Load(ref moments, node), solved.Imaginary, sum);
            }

            sums[k] = sum.Sum();
        }
    }

    /// <summary>Σ w t Im (S + i t)⁻¹, a row at a time from the last, in the caller's workspace scope.</summary>
    /// <remarks>
    /// A diagonal entry of the inverse is 1 / (d_k − e² / b_{k+1}), where b are the pivots from the other end. The rest of its
    /// row is −e / d_k times the row below.
    /// </remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Matrix SummedInverse(Span<double> diagonal, Span<double> beside, Matrix inverses, Workspace workspace)
    {
        int size = diagonal.Length;
        var sums = workspace.Take(size, size);
        var entries = workspace.Take(size, 2 * Nodes);
        ref double backward = ref workspace.TakeZeros(1, 2 * Nodes).Origin;
        ref double ratios = ref workspace.Take(1, 2 * Nodes).Origin;
        ref double heights = ref Heights[0];
        ref double moments = ref Moments[0];
        for (int k = size - 1; k >= 0; k--)
        {
            ref double earlier = ref inverses[k, 0];
            ref double inverse = ref inverses[k + 1, 0];
            ref double corner = ref entries[k, 0];
            T before = T.Broadcast(k > 0 ? -beside[k - 1] * beside[k - 1] : 0);
            T after = T.Broadcast(-beside[k] * beside[k]);
            T coupling = T.Broadcast(-beside[k]);
            T entry = T.Broadcast(diagonal[k]);
            T sum = default;
            for (nint node = 0; node < Nodes; node += T.Count)
            {
                var pivot = new Complex(entry, T.Load(ref heights, node)).Plus(after, new(ref backward, node));
                pivot.Inverse.Store(ref backward, node);
                var weighted = pivot.Plus(before, new(ref earlier, node)).Inverse.Scaled(T.Load(ref moments, node));
                weighted.Store(ref corner, node);
                sum += weighted.Imaginary;
                new Complex(ref inverse, node).Scaled(coupling).Store(ref ratios, node);
            }

            sums[k, k] = sum.Sum();
            for (int j = k + 1; j < size; j++)
            {
                ref double column = ref entries[j, 0];
                sum = default;
                for (nint node = 0; node < Nodes; node += T.Count)
                {
                    var weighted = new Complex(ref column, node).Times(new(ref ratios, node));
                    weighted.Store(ref column, node);
                    sum += weighted.Imaginary;
                }

                sums[k, j] = sums[j, k] = sum.Sum();
            }
        }

        return sums;
    }

    /// <summary>A complex number for each of a vector's nodes.</summary>
    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly struct Complex(T real, T imaginary)
    {
        public readonly T Real = real;
        public readonly T Imaginary = imaginary;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Complex(ref double row, nint node)
            : this(T.Load(ref row, node), T.Load(ref row, Nodes + node)) { }

        public Complex Inverse
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            get
            {
                T square = T.MultiplyAdd(Real, Real, Imaginary * Imaginary);
                return new Complex(Real, default(T) - Imaginary).Scaled(T.Reciprocal(square));
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Complex Plus(T factor, Complex other) =>
            new(T.MultiplyAdd(factor, other.Real, Real), T.MultiplyAdd(factor, other.Imaginary, Imaginary));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Complex Scaled(T factor) => new(factor * Real, factor * Imaginary);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Complex Times(Complex other) =>
            new(
                (Real * other.Real) - (Imaginary * other.Imaginary),
                T.MultiplyAdd(Real, other.Imaginary, Imaginary * other.Real)
            );

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Store(ref double row, nint node)
        {
            Real.Store(ref row, node);
            Imaginary.Store(ref row, Nodes + node);
        }
    }
}
