using System.Numerics;
using System.Runtime.CompilerServices;
using MalspiGen.Numerics;
using MalspiGen.Scheduling;

namespace MalspiGen.ModelFree.Paper;

/// <summary>Turns the weights of a <see cref="DualSystem"/>'s critics into coefficients of the features, all at once.</summary>
/// <remarks>
/// Each entry of Δ_t is formed once and serves every critic, in one large product. That pays for itself when they are many.
/// </remarks>
internal readonly struct DualCoefficients
{
    private const int FewestCritics = 12;
    private const long MostEntries = 1 << 23;

    // The features that are formed at a time, which stay in the second-level cache.
    private const int Strip = 24;

    private readonly Matrix weights;
    private readonly Matrix coefficients;
    private readonly Matrix signals;

    // y = M x', and M W Mᵀ as features.
    private readonly Matrix nextSignals;
    private readonly Matrix noise;

    private DualCoefficients(in DualSystem system, Matrix weights, Matrix coefficients, Workspace workspace)
    {
        this.weights = weights;
        this.coefficients = coefficients;
        signals = system.Signals;
        int states = system.NextStates.Rows;
        nextSignals = workspace.Take(signals.Rows, signals.Columns);
        system.NextStates.CopyTo(nextSignals);
        Products.Multiply(system.Gain, system.NextStates, nextSignals.RowRange(states, system.Gain.Rows));
        noise = workspace.Take(1, coefficients.Columns);
        ClosedLoop.NoiseFeatures(system.Variances, system.Gain, workspace).CopyTo(noise.Row(0));
    }

    /// <summary>Whether this is quicker than a Q at a time, and its result is small enough to keep.</summary>
    public static bool Pays(long critics, long features) => critics >= FewestCritics && critics * features <= MostEntries;

    /// <summary>Writes a row of coefficients for each row of weights. Any idle threads share the features.</summary>
    public static void Write(in DualSystem system, Matrix weights, Matrix coefficients, WorkerPool? idle, Workspace workspace)
    {
        using var scope = workspace.Scope();
        var parts = new DualCoefficients(system, weights, coefficients, workspace);
        int strips = (coefficients.Columns + Strip - 1) / Strip;
        idle?.For(strips, parts.WriteStrip);
        for (int strip = 0; idle is null && strip < strips; strip++)
        {
            parts.WriteStrip(strip, workspace);
        }
    }

    private void WriteStrip(int strip, Workspace workspace)
    {
        using var scope = workspace.Scope();
        int first = strip * Strip;
        var features = workspace.Take(Math.Min(Strip, coefficients.Columns - first), signals.Columns);
        int b = (int)((Math.Sqrt((8.0 * first) + 1) - 1) / 2);
        for (int row = 0; row < features.Rows; row++)
        {
            b += first + row == Monomials.Count(b + 1) ? 1 : 0;
            WriteFeature(first + row - Monomials.Count(b), b, ref features[row, 0]);
        }

        // The products may touch entries past their own, which belong to another thread.
        var sums = workspace.TakeZeros(weights.Rows, features.Rows);
        RowProducts.Add(weights, features, sums);
        sums.CopyTo(coefficients.Block(0, first, sums.Rows, sums.Columns));
    }

    /// <summary>Writes entry (a, b) of each Δ_t, twice over if it is off the diagonal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteFeature(int a, int b, ref double target)
    {
        ref double za = ref signals[a, 0];
        ref double zb = ref signals[b, 0];
        ref double ya = ref nextSignals[a, 0];
        ref double yb = ref nextSignals[b, 0];
        var offset = Vector.Create(noise[0, Monomials.Index(a, b)]);
        var factor = Vector.Create(a == b ? 1.0 : 2.0);
        for (nuint t = 0, end = (nuint)signals.Columns; t < end; t += (nuint)Vector<double>.Count)
        {
            var now = Vector.LoadUnsafe(ref za, t) * Vector.LoadUnsafe(ref zb, t);
            var next = Vector.LoadUnsafe(ref ya, t) * Vector.LoadUnsafe(ref yb, t);
            (factor * (now - next + offset)).StoreUnsafe(ref target, t);
        }
    }
}
