using MalspiGen.Numerics;

namespace MalspiGen.Identification;

/// <summary>One agent's fitted ARX equation: its next readings are the coefficients times its regressors, plus noise.</summary>
internal sealed class ArxEstimate(Regressors layout, int order, Slab? slab = null)
{
    public Regressors Layout => layout;

    /// <summary>The highest lag. At 0, the equation is the agent's rows of A and B and a constant.</summary>
    public int Order => order;

    /// <summary>A row for each reading, and a column for each regressor.</summary>
    public Matrix Coefficients { get; } = (slab ?? new()).Take(layout.Outputs, layout.Count(order));

    /// <summary>The lower Cholesky factor of the noise's covariance.</summary>
    public Matrix NoiseRoot { get; } = (slab ?? new()).Take(layout.Outputs, layout.Outputs);

    public double[] Variances { get; } = new double[layout.Outputs];

    /// <summary>
    /// How plainly each input of the state set moves this agent: its summed squared t statistics, less what chance gives.
    /// </summary>
    public double[] InputEvidence { get; } = new double[layout.Drivers.Inputs];

    /// <summary>The entries of the two matrices.</summary>
    public static long Entries(Regressors layout, int order) => (long)layout.Outputs * (layout.Count(order) + layout.Outputs);
}
