using System.Runtime.CompilerServices;

namespace MalspiGen.Numerics;

/// <summary>Householder's reduction of a symmetric matrix to Hᵀ T H. It lives in the caller's workspace scope.</summary>
/// <remarks>Every vector is padded with zeros, so the loops run over whole aligned vectors and need no edges.</remarks>
internal readonly ref struct Tridiagonal<T>
    where T : struct, IRuntimeLanes<T>
{
    /// <summary>The rows that are updated together.</summary>
    public const int Band = 4;

    // Row k + 1 is the v of the k-th reflection I − v vᵀ, which is zero up to k. Row 0 is zero.
    private readonly Matrix reflections;

    /// <param name="a">The matrix, which is overwritten. Zeros must pad its columns, and its rows to whole bands.</param>
    /// <param name="workspace">Scratch memory.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Tridiagonal(Matrix a, Workspace workspace)
    {
        int size = a.Columns;
        Diagonal = workspace.Take(size);
        OffDiagonal = workspace.TakeZeros(size);
        reflections = workspace.TakeZeros(size + 1, size);
        ref double w = ref workspace.TakeZeros(1, size).Origin;
        ref double product = ref workspace.TakeZeros(1, size).Origin;

        // The update A ← A − v wᵀ − w vᵀ of each step waits for the next, whose product A v shares its pass over the matrix.
        for (int k = 0; k < size; k++)
        {
            ref double v = ref reflections[k, 0];
            var next = reflections.Row(k + 1);
            T vk = T.Broadcast(-Unsafe.Add(ref v, k));
            T wk = T.Broadcast(-Unsafe.Add(ref w, k));
            for (nint j = k & -T.Count; j < size; j += T.Count)
            {
                T.MultiplyAdd(vk, T.Load(ref w, j), T.MultiplyAdd(wk, T.Load(ref v, j), T.Load(ref a[k, 0], j)))
                    .Store(ref next[0], j);
            }

            Diagonal[k] = next[k];
            next[(k & -T.Count)..(k + 1)].Clear();
            if (k + 1 < size)
            {
                OffDiagonal[k] = ToReflection(next[(k + 1)..]);
                UpdateAndMultiply(a, k + 1, ref v, ref w, ref next[0], ref product);
                WriteUpdate(k + 1, size, ref next[0], ref product, ref w);
            }
        }
    }

    public Span<double> Diagonal { get; }

    /// <summary>Entry k is between rows k and k + 1, and the last is zero.</summary>
    public Span<double> OffDiagonal { get; }

    /// <summary>Multiplies each row, as a vector, by H.</summary>
    public void Apply(Matrix rows)
    {
        for (int k = 1; k < rows.Columns; k++)
        {
            Reflect(k, rows);
        }
    }

    /// <summary>The same by Hᵀ.</summary>
    public void Undo(Matrix rows)
    {
        for (int k = rows.Columns - 1; k > 0; k--)
        {
            Reflect(k, rows);
        }
    }

    /// <summary>Overwrites x with the v that reflects it onto its first axis, and returns where it lands there.</summary>
    private static double ToReflection(Span<double> x)
    {
        double square = Vectors.Dot(x, x);
        if (square < 1e-200)
        {
            x.Clear();
            return 0;
        }

        double length = Math.CopySign(Math.Sqrt(square), x[0]);
        x[0] += length;
        Vectors.Scale(x, 1 / Math.Sqrt(length * x[0]));
        return -length;
    }

    /// <summary>
    /// From a row on, A ← A − v wᵀ − w vᵀ, and then adds A x to the product. Only the square blocks on the diagonal and the
    /// entries to their right are kept, so the latter count twice: down their column and along their row.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void UpdateAndMultiply(in Matrix a, int first, ref double v, ref double w, ref double x, ref double product)
    {
        for (int top = first & -Band; top < a.Columns; top += Band)
        {
            // The factors of a whole band would not fit in 16 registers.
            var (s0, s1) = UpdatePair(a, top, ref v, ref w, ref x, ref product);
            var (s2, s3) = UpdatePair(a, top + 2, ref v, ref w, ref x, ref product);
            T.AddSums(s0, s1, s2, s3, ref product, top);
        }
    }

    /// <summary>The same for two rows. Returns the terms along them, whose lanes are yet to be summed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (T, T) UpdatePair(in Matrix a, int top, ref double v, ref double w, ref double x, ref double product)
    {
        ref double upper = ref a[top, 0];
        ref double lower = ref Unsafe.Add(ref upper, a.Stride);
        T v0 = T.Broadcast(-Unsafe.Add(ref v, top)), v1 = T.Broadcast(-Unsafe.Add(ref v, top + 1));
        T w0 = T.Broadcast(-Unsafe.Add(ref w, top)), w1 = T.Broadcast(-Unsafe.Add(ref w, top + 1));
        T x0 = T.Broadcast(Unsafe.Add(ref x, top)), x1 = T.Broadcast(Unsafe.Add(ref x, top + 1));
        T s0 = default, s1 = default;
        nint block = Math.Max(Band, T.Count);
        for (nint j = top & -block, beyond = j + block, size = a.Columns; j < size; j += T.Count)
        {
            T wj = T.Load(ref w, j);
            T e0 = T.MultiplyAdd(v0, wj, T.Load(ref upper, j));
            T e1 = T.MultiplyAdd(v1, wj, T.Load(ref lower, j));
            T vj = T.Load(ref v, j);
            T.AddProduct(ref e0, w0, vj);
            T.AddProduct(ref e1, w1, vj);
            e0.Store(ref upper, j);
            e1.Store(ref lower, j);
            T.MultiplyAdd(e1, x1, T.MultiplyAdd(e0, x0, T.Load(ref product, j))).Store(ref product, j);
            if (j >= beyond)
            {
                T xj = T.Load(ref x, j);
                T.AddProduct(ref s0, e0, xj);
                T.AddProduct(ref s1, e1, xj);
            }
        }

        return (s0, s1);
    }

    /// <summary>w = p − ½ (vᵀp) v, from the product p = A v, which is cleared for the next step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void WriteUpdate(int first, int size, ref double v, ref double product, ref double w)
    {
        nint start = first & -Math.Max(Band, T.Count);
        T correction = T.Broadcast(-0.5 * Dot(ref v, ref product, start, size));
        for (nint j = start; j < size; j += T.Count)
        {
            T.MultiplyAdd(correction, T.Load(ref v, j), T.Load(ref product, j)).Store(ref w, j);
            default(T).Store(ref product, j);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Dot(ref double left, ref double right, nint start, nint end)
    {
        T sum = default;
        for (nint j = start; j < end; j += T.Count)
        {
            sum = T.MultiplyAdd(T.Load(ref left, j), T.Load(ref right, j), sum);
        }

        return sum.Sum();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Reflect(int k, in Matrix rows)
    {
        ref double v = ref reflections[k, 0];
        nint start = k & -T.Count;
        nint size = rows.Columns;
        for (int i = 0; i < rows.Rows; i++)
        {
            ref double row = ref rows[i, 0];
            T along = T.Broadcast(-Dot(ref v, ref row, start, size));
            for (nint j = start; j < size; j += T.Count)
            {
                T.MultiplyAdd(along, T.Load(ref v, j), T.Load(ref row, j)).Store(ref row, j);
            }
        }
    }
}
