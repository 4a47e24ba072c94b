using MalspiGen.Numerics;

namespace MalspiGen.ModelFree.Pooled;

/// <summary>
/// Weights that about equalize the variance of the TD errors, which is what makes LSTDQ efficient. Each is written as the
/// coefficients of a form G, for the weight 1 / (1 + zᵀ G z).
/// </summary>
/// <remarks>The variance at z grows like λ / 2 + zᵀ Q z, where λ is the critic's average cost.</remarks>
internal static class SampleWeights
{
    // The estimate of λ is noisy, so λ / 2 is held between these shares of the mean of zᵀ |Q| z.
    private const double LeastBase = 0.02;
    private const double MostBase = 0.5;

    // With no Q yet, every direction counts alike, and the base is this share.
    private const double BlindBase = 0.1;

    /// <summary>Until there is a Q, samples count for less as they are larger than usual.</summary>
    public static void WriteBlind(Matrix signalCovariance, Span<double> form, Workspace workspace)
    {
        using var scope = workspace.Scope();
        var even = workspace.TakeZeros(signalCovariance.Rows, signalCovariance.Rows);
        even.AddToDiagonal(1 / (BlindBase * even.Rows));
        Monomials.FromQuadraticForm(new Whitening(signalCovariance, workspace).RestoreForm(even), form);
    }

    /// <summary>A noisy Q can be indefinite, and would give a few samples huge weights. So this takes |Q|.</summary>
    public static void Write(Matrix q, double averageCost, Matrix signalCovariance, Span<double> form, Workspace workspace)
    {
        using var scope = workspace.Scope();
        var whitening = new Whitening(signalCovariance, workspace);
        var signed = whitening.Form(q);
        var magnitude = EigenvalueFloor.Project(signed, floor: 0, workspace);
        magnitude.Add(magnitude);
        magnitude.Add(signed, -1);
        double mean = magnitude.Trace();
        if (mean is > 0 and < double.PositiveInfinity)
        {
            Monomials.FromQuadraticForm(whitening.RestoreForm(magnitude), form);
            Vectors.Scale(form, 1 / Math.Clamp(averageCost / 2, LeastBase * mean, MostBase * mean));
        }
    }
}
