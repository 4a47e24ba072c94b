using MalspiGen.Numerics;

namespace MalspiGen.ModelFree.Pooled;

/// <summary>
/// Weights that about equalize the variance of the TD errors, which is what makes LSTDQ efficient. Each is written as a map G,
/// for the weight 1 / (1 + |G z|²).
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
    public static void WriteBlind(Matrix signalCovariance, Matrix map, Workspace workspace)
    {
        using var scope = workspace.Scope();
        var root = workspace.TakeZeros(map.Rows, map.Rows);
        root.AddToDiagonal(1 / Math.Sqrt(BlindBase * map.Rows));
        new Whitening(signalCovariance, workspace).RestoreRows(root).CopyTo(map);
    }

    /// <summary>A noisy Q can be indefinite, and would give a few samples huge weights. So this takes |Q|.</summary>
    public static void Write(Matrix q, double averageCost, Matrix signalCovariance, Matrix map, Workspace workspace)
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
            var root = workspace.TakeZeros(map.Rows, map.Rows);
            double basis = Math.Clamp(averageCost / 2, LeastBase * mean, MostBase * mean);
            magnitude.AddToDiagonal(Cholesky.RoundingShare * mean);
            root.Add(new Whitening(magnitude, workspace).Factor, 1 / Math.Sqrt(basis));
            whitening.RestoreRows(root).CopyTo(map);
        }
    }
}
