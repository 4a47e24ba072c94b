using MalspiGen.Numerics;

namespace MalspiGen.Experiments.Scaffolding.FromMatrices;

/// <summary>x' = A x + B u + w, with a stage cost of [x; u]ᵀ Cost [x; u], for the whole network.</summary>
/// <param name="A">The effect of the states.</param>
/// <param name="B">The effect of the inputs.</param>
/// <param name="Cost">[Q N; Nᵀ R].</param>
/// <param name="Noise">The covariance of w.</param>
/// <param name="Gain">The initial gain; zero if none is given.</param>
/// <param name="Pattern">Not zero where the gain may be: for each entry, or for each pair of agents. Null if not given.</param>
internal sealed record WholeModel(Matrix A, Matrix B, Matrix Cost, Matrix Noise, Matrix Gain, Matrix? Pattern)
{
    /// <summary>Products of a few such entries stay finite.</summary>
    public const double LargestEntry = 1e60;

    /// <summary>The E of a model that is still in the form E x' = A x + B u.</summary>
    public Matrix? Descriptor { get; init; }

    public int States => A.Rows;

    public int Inputs => B.Columns;

    /// <summary>J, the long-run stage cost under u = K x; infinite if the loop is unstable.</summary>
    public double CostOf(Matrix gain)
    {
        var closed = B * gain;
        closed.Add(A);
        var covariance = Noise.Clone();
        if (!Lyapunov.TrySolve(closed, covariance, default, new()))
        {
            return double.PositiveInfinity;
        }

        var signals = new Matrix(States + Inputs, States);
        signals.RowRange(0, States).AddToDiagonal(1);
        gain.CopyTo(signals.RowRange(States, Inputs));
        return (Cost * signals).Dot(signals * covariance);
    }
}
