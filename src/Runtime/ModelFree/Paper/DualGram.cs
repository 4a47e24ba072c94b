using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MalspiGen.Numerics;
using MalspiGen.Scheduling;

namespace MalspiGen.ModelFree.Paper;

/// <summary>The upper triangle of a <see cref="DualSystem"/>'s ⟨Δ_s, Δ_t⟩, in strips of rows that any thread may write.</summary>
/// <remarks>With y = M x', products with y run over the states only.</remarks>
internal readonly struct DualGram
{
    private const int Strip = 48;

    private readonly Matrix gram;
    private readonly Matrix signals;
    private readonly Matrix nextStates;

    // Mᵀ z and Mᵀ y.
    private readonly Matrix pulledZ;
    private readonly Matrix pulledY;

    // The terms with W: one for each sample, and one for all.
    private readonly Matrix offsets;
    private readonly double noise;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private DualGram(in DualSystem system, Matrix gram, Workspace workspace)
    {
        this.gram = gram;
        signals = system.Signals;
        nextStates = system.NextStates;
        int states = nextStates.Rows;
        var metric = workspace.Take(states, states);
        pulledZ = workspace.Copy(signals.RowRange(0, states));
        Products.TransposeMultiplyAdd(system.Gain, signals.RowRange(states, system.Gain.Rows), pulledZ);
        Products.TransposeMultiply(system.Gain, system.Gain, metric);
        metric.AddToDiagonal(1);
        pulledY = workspace.Product(metric, nextStates);
        offsets = workspace.TakeZeros(1, gram.Rows);
        double[] variances = system.Variances;
        for (int a = 0; a < states; a++)
        {
            DualSystem.AddColumnProducts(pulledZ.RowRange(a, 1), pulledZ.RowRange(a, 1), variances[a], offsets.Row(0));
            DualSystem.AddColumnProducts(pulledY.RowRange(a, 1), pulledY.RowRange(a, 1), -variances[a], offsets.Row(0));
            for (int b = 0; b < states; b++)
            {
                noise += variances[a] * variances[b] * metric[a, b] * metric[a, b];
            }
        }
    }

    /// <summary>The matrix, in the caller's workspace scope. Any idle threads share the strips.</summary>
    public static Matrix Of(in DualSystem system, WorkerPool? idle, Workspace workspace)
    {
        var gram = workspace.Take(system.Signals.Columns, system.Signals.Columns);
        using var scope = workspace.Scope();
        var parts = new DualGram(system, gram, workspace);
        int strips = (gram.Rows + Strip - 1) / Strip;
        idle?.For(strips, parts.WriteStrip);
        for (int strip = 0; idle is null && strip < strips; strip++)
        {
            parts.WriteStrip(strip, workspace);
        }

        return gram;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Combine(
        Matrix zz,
        Matrix yy,
        Matrix zy,
        Matrix yz,
        ReadOnlySpan<double> offsets,
        double noise,
        Matrix gram
    )
    {
        for (int s = 0; s < gram.Rows; s++)
        {
            var own = Vector512.Create(offsets[s] + noise);
            ref double signals = ref zz[s, 0];
            ref double nexts = ref yy[s, 0];
            ref double across = ref zy[s, 0];
            ref double back = ref yz[s, 0];
            ref double target = ref gram[s, 0];
            for (nuint t = 0; t < (nuint)gram.Columns; t += (nuint)Vector512<double>.Count)
            {
                var sum = Square(ref signals, t) + Square(ref nexts, t) - Square(ref across, t) - Square(ref back, t);
                (sum + own + Vector512.LoadUnsafe(in offsets[0], t)).StoreUnsafe(ref target, t);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static Vector512<double> Square(ref double row, nuint at) =>
            Vector512.LoadUnsafe(ref row, at) * Vector512.LoadUnsafe(ref row, at);
    }

    private void WriteStrip(int strip, Workspace workspace)
    {
        using var scope = workspace.Scope();
        int top = strip * Strip;
        var block = gram.Block(top, top, Math.Min(Strip, gram.Rows - top), gram.Rows - top);
        Combine(
            Cross(signals, signals),
            Cross(pulledY, nextStates),
            Cross(pulledZ, nextStates),
            Cross(nextStates, pulledZ),
            offsets.Row(0)[top..],
            noise,
            block
        );

        Matrix Cross(Matrix left, Matrix right)
        {
            var products = workspace.Take(block.Rows, block.Columns);
            var later = right.Block(0, top, right.Rows, block.Columns);
            Products.TransposeMultiply(left.Block(0, top, left.Rows, block.Rows), later, products);
            return products;
        }
    }
}
