using MalspiGen.Numerics;

namespace MalspiGen.Experiments.Scaffolding.FromMatrices;

/// <summary>Discretizes dx/dt = A x + B u for inputs that are held between samples.</summary>
internal static class ZeroOrderHold
{
    // With a norm of at most ½, the terms left out are below rounding.
    private const int Terms = 14;

    /// <summary>
    /// Scaling and squaring of Taylor's series. It only multiplies, so agents with no path between them stay apart.
    /// </summary>
    public static WholeModel Discretize(WholeModel model, double sampleTime, CancellationToken cancellation)
    {
        double norm = sampleTime * Enumerable.Range(0, model.States).Max(row => Vectors.SumAbs(model.A.Row(row)));
        if (!(norm < 1e15))
        {
            throw TooLong();
        }

        int squarings = norm > 0.5 ? Math.ILogB(norm) + 2 : 0;
        double step = Math.ScaleB(sampleTime, -squarings);

        // Σ (A h)ᵏ / (k + 1)!, by Horner's rule.
        var series = new Matrix(model.States, model.States);
        series.AddToDiagonal(1);
        for (int k = Terms; k >= 2; k--)
        {
            cancellation.ThrowIfCancellationRequested();
            series = step / k * (model.A * series);
            series.AddToDiagonal(1);
        }

        // Carrying exp(A h) − I keeps the digits of slow modes beside fast ones.
        var change = step * (model.A * series);
        var b = step * (series * model.B);
        for (; squarings > 0; squarings--)
        {
            cancellation.ThrowIfCancellationRequested();
            var doubling = change.Clone();
            doubling.AddToDiagonal(2);
            b = doubling * b;
            change = doubling * change;
        }

        change.AddToDiagonal(1);
        bool isFinite = change.MaxAbs() < WholeModel.LargestEntry && b.MaxAbs() < WholeModel.LargestEntry;
        return isFinite ? model with { A = change, B = b } : throw TooLong();
    }

    private static InvalidInputException TooLong() =>
        new("The model overflows within one sample time. Give a shorter --sample-time, in the time unit of A.");
}
