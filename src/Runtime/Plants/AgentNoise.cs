using MalspiGen.Numerics;
using MathNet.Numerics.LinearAlgebra;
using static System.FormattableString;

namespace MalspiGen.Plants;

/// <summary>One agent's checked noise.</summary>
/// <param name="Process">A root of the covariance of w_i, over its measured and hidden states.</param>
/// <param name="Sensors">The standard deviation of each sensor; empty if they are all exact.</param>
internal sealed record AgentNoise(Matrix Process, double[] Sensors)
{
    public bool IsDiagonal =>
        Enumerable.Range(0, Process.Rows).All(row => Vectors.SumAbs(Process.Row(row)) == Math.Abs(Process[row, row]));

    public static AgentNoise Read(AgentModel agent, int measured, int whole)
    {
        string owner = $"Agent {agent.Index}:";
        double[] sensors = Deviations(agent.SensorNoise ?? new double[measured], measured, $"{owner} sensor noise");
        sensors = sensors.Max() > 0 ? sensors : [];
        if (agent.NoiseCovariance is { } covariance)
        {
            return new(RootOf(MatrixInput.ReadSemiDefinite(covariance, whole, $"{owner} the noise covariance")), sensors);
        }

        double[] deviations = Deviations(agent.StateNoise ?? [.. Enumerable.Repeat(agent.Noise, whole)], whole, $"{owner} noise");
        var root = new Matrix(whole, whole);
        for (int state = 0; state < whole; state++)
        {
            root[state, state] = deviations[state];
        }

        return new(root, sensors);
    }

    /// <summary>L with L Lᵀ equal to a positive semi-definite matrix.</summary>
    public static Matrix RootOf(Matrix covariance)
    {
        var eigen = covariance.ToMathNet().Evd(Symmetricity.Symmetric);
        return Matrix.From(eigen.EigenVectors * eigen.D.PointwiseMaximum(0).PointwiseSqrt());
    }

    /// <summary>The variance of w_i on one state.</summary>
    public double Variance(int state) => Vectors.Dot(Process.Row(state), Process.Row(state));

    private static double[] Deviations(double[] given, int count, string name)
    {
        if (given.Length != count)
        {
            throw new InvalidInputException($"{name} has {given.Length} number(s), but needs one for each of {count} state(s).");
        }

        foreach (double deviation in given.Where(deviation => !double.IsFinite(deviation) || deviation < 0))
        {
            throw new InvalidInputException(
                Invariant($"{name} is {deviation}, but a standard deviation must be finite and at least 0.")
            );
        }

        return given;
    }
}
