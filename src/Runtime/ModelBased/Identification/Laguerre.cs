using System.Runtime.CompilerServices;
using MalspiGen.Numerics;

namespace MalspiGen.ModelBased.Identification;

/// <summary>
/// Laguerre stages, which stand in for lags and reach much further back (Wahlberg, IEEE Trans. Autom. Control 36, 1991).
/// </summary>
/// <remarks>
/// With the pole a and the shift q, stage 0 is the signal, s₁ = L s₀ with the low-pass L = (1 − a) / (q − a), and each later
/// stage is the one before through the all-pass (1 − a q) / (q − a) = (1 + a) L − a. Every stage has a steady gain of 1, and
/// at a = 0 stage k is lag k.
/// </remarks>
internal static class Laguerre
{
    /// <summary>The steps by which a stage delays slow signals.</summary>
    public static double MeanDelay(double pole, int stage) => stage == 0 ? 0 : (1 + ((stage - 1) * (1 + pole))) / (1 - pole);

    /// <summary>The weight of a stage, up to stage n, in the signal after n all-passes.</summary>
    public static double ShareInAllPasses(double pole, int stage, int n) =>
        (stage == 0 ? 1 : 1 + pole) * Math.Pow(-pole, n - stage);

    /// <summary>Writes the stages from 1 on, one step later. Each stage is a block of all the signals.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Advance(double pole, int signals, ReadOnlySpan<double> now, Span<double> next)
    {
        for (int k = signals; k < Math.Min(2 * signals, next.Length); k++)
        {
            next[k] = (pole * now[k]) + ((1 - pole) * now[k - signals]);
        }

        for (int k = 2 * signals; k < next.Length; k++)
        {
            next[k] = now[k - signals] + (pole * (now[k] - next[k - signals]));
        }
    }

    /// <summary>A regression's rows through L.</summary>
    /// <inheritdoc cref="Blend"/>
    public static Matrix LowPassed(Regressors layout, double pole, Matrix rows, Workspace workspace) =>
        Blend(layout, pole, rows, (0, 1), workspace);

    /// <summary>A regression's rows through the all-pass.</summary>
    /// <inheritdoc cref="Blend"/>
    public static Matrix AllPassed(Regressors layout, double pole, Matrix rows, Workspace workspace) =>
        Blend(layout, pole, rows, (-pole, 1 + pole), workspace);

    /// <summary>A regression's rows through 1 − L = (q − 1) / (q − a), which removes a drift.</summary>
    /// <inheritdoc cref="Blend"/>
    public static Matrix HighPassed(Regressors layout, double pole, Matrix rows, Workspace workspace) =>
        Blend(layout, pole, rows, (1, -1), workspace);

    /// <summary>Each row times one factor, plus that row through L times another.</summary>
    /// <remarks>
    /// L of a stage is a sum of it and the next, so this needs no pass over the data, and the columns may be samples or moments.
    /// The result has one stage less, and lives in the caller's workspace scope. The constant's row stays as it is.
    /// </remarks>
    private static Matrix Blend(
        Regressors layout,
        double pole,
        Matrix rows,
        (double Own, double LowPassed) factor,
        Workspace workspace
    )
    {
        int size = layout.Drivers.Size;
        int outputs = layout.Outputs;
        var result = workspace.TakeZeros(rows.Rows - size, rows.Columns);
        int regressors = result.Rows - outputs;
        rows.Row(0).CopyTo(result.Row(0));

        var present = result.RowRange(1, size);
        present.Add(rows.RowRange(1, size), factor.Own);
        present.Add(rows.RowRange(1 + size, size), factor.LowPassed);

        // L sₖ = (a sₖ + sₖ₊₁) / (1 + a).
        var stages = result.RowRange(1 + size, regressors - 1 - size);
        stages.Add(rows.RowRange(1 + size, stages.Rows), factor.Own + (factor.LowPassed * pole / (1 + pole)));
        stages.Add(rows.RowRange(1 + (2 * size), stages.Rows), factor.LowPassed / (1 + pole));

        // L q y = (1 − a) y + a L y.
        var next = result.RowRange(regressors, outputs);
        next.Add(rows.RowRange(rows.Rows - outputs, outputs), factor.Own);
        next.Add(rows.RowRange(layout.OwnState(0), outputs), factor.LowPassed * (1 - pole));
        next.Add(rows.RowRange(layout.OwnState(0, 1), outputs), factor.LowPassed * pole);
        return result;
    }
}
