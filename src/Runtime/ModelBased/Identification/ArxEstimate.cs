using MalspiGen.Numerics;

namespace MalspiGen.ModelBased.Identification;

/// <summary>One agent's fitted ARX equation: its next readings are the coefficients times its regressors, plus noise.</summary>
internal sealed class ArxEstimate(Regressors layout, ArxForm form, Slab? slab = null)
{
    public Regressors Layout => layout;

    /// <summary>The number of stages.</summary>
    public int Order => Form.Order;

    /// <summary>The form that was last fitted, whose order and realized order never change.</summary>
    public ArxForm Form { get; set; } = form;

    /// <summary>A row for each reading, and a column for each regressor.</summary>
    public Matrix Coefficients { get; } = (slab ?? new()).Take(layout.Outputs, layout.Count(form.Order));

    /// <summary>The lower Cholesky factor of the noise's covariance.</summary>
    public Matrix NoiseRoot { get; } = (slab ?? new()).Take(layout.Outputs, layout.Outputs);

    public double[] Variances { get; } = new double[layout.Outputs];

    /// <summary>
    /// How plainly each input of the state set moves this agent: its summed squared t statistics, less what chance gives.
    /// </summary>
    public double[] InputEvidence { get; } = new double[layout.Drivers.Inputs];

    /// <summary>The entries of the two matrices.</summary>
    public static long Entries(Regressors layout, int order) => (long)layout.Outputs * (layout.Count(order) + layout.Outputs);

    /// <summary>The next readings less their prediction, in the caller's workspace scope.</summary>
    /// <param name="rows">
    /// The regressors to any depth and then the next readings, as the form is fitted. The columns may be samples or moments.
    /// </param>
    /// <param name="workspace">Scratch memory.</param>
    public Matrix Residuals(Matrix rows, Workspace workspace)
    {
        int first = Form.Drifts ? 1 : 0;
        var used = Coefficients.Block(0, first, layout.Outputs, Coefficients.Columns - first);
        var residuals = workspace.Copy(rows.RowRange(rows.Rows - layout.Outputs, layout.Outputs));
        Products.MultiplyAdd(used, rows.RowRange(first, used.Columns), residuals, -1);
        return residuals;
    }
}
