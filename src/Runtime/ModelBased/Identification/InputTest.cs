using MalspiGen.Numerics;

namespace MalspiGen.ModelBased.Identification;

/// <summary>Where the moves of an agent's inputs in a log came from. Each share is for the input that is worst by it.</summary>
/// <param name="Samples">The samples that the shares rest on.</param>
/// <param name="Unexplained">
/// Of what an input's own past does not predict, the share that the readings do not explain either. It is near 1 in open loop,
/// and near 0 under feedback with nothing to excite the loop.
/// </param>
/// <param name="SameRow">
/// For an input that mostly holds still, the share of a reading's surprise that the input's move in the same row explains.
/// </param>
internal readonly record struct InputOrigin(double Samples, double Unexplained, double SameRow);

/// <summary>Finds an agent's <see cref="InputOrigin"/>, by regressions of its inputs on the moments with plain lags.</summary>
internal sealed class InputTest(AgentFit fit)
{
    // Enough to explain a PID controller with a filter.
    private const int MostLags = 3;
    private const double Ridge = 1e-12;

    // For each of its inputs, the steps on which it was as before.
    private readonly long[] holds = new long[fit.Layout.Drivers.Network.Inputs(fit.Layout.Agent)];
    private long steps;

    public InputOrigin Origin { get; private set; } = new(0, 1, 0);

    private Regressors Layout => fit.Layout;

    /// <summary>Call it once the fit has had the samples.</summary>
    public void Update(ShiftedSamples samples, Workspace workspace)
    {
        CountHolds(samples);
        var moments = fit.PlainLags;
        int lags = Math.Min(moments.Depth, MostLags);
        if (moments.Count < 2 * Layout.SamplesNeeded(lags))
        {
            return;
        }

        var readings = Enumerable
            .Range(0, lags + 1)
            .SelectMany(lag => Enumerable.Range(Layout.Count(lag - 1), Layout.Drivers.States));
        int[] lastRow = [0, .. Enumerable.Range(Layout.Count(0), Layout.Drivers.Size)];
        double unexplained = 1;
        double sameRow = 0;
        for (int k = 0; k < holds.Length; k++)
        {
            int input = Layout.Drivers.InputOffset(Layout.Agent) + k;
            int[] ownPast = [0, .. Enumerable.Range(1, lags).Select(lag => Layout.Input(input, lag))];
            unexplained = Math.Min(unexplained, ShareLeft(moments.Gram, Layout.Input(input), ownPast, [.. readings], workspace));

            // A controller also moves with the reading in the same row, but it does not hold still in between.
            for (int output = 0; 2 * holds[k] > steps && output < Layout.Outputs; output++)
            {
                double left = ShareLeft(moments.Gram, Layout.OwnState(output), lastRow, [Layout.Input(input)], workspace);
                sameRow = Math.Max(sameRow, 1 - left);
            }
        }

        Origin = new(moments.Count, unexplained, sameRow);
    }

    /// <summary>Of what some regressors leave of a row of the moments, the share that further ones leave too.</summary>
    private static double ShareLeft(Matrix gram, int target, int[] first, int[] further, Workspace workspace)
    {
        using var scope = workspace.Scope();
        int[] rows = [.. first, .. further, target];
        var chosen = workspace.Take(rows.Length, rows.Length);
        for (int i = 0; i < rows.Length; i++)
        {
            for (int j = 0; j < rows.Length; j++)
            {
                chosen[i, j] = gram[Math.Min(rows[i], rows[j]), Math.Max(rows[i], rows[j])];
            }
        }

        // The target comes last among the regressors too, so that the ridge keeps what is left of it above zero.
        int last = rows.Length - 1;
        var fit = Regression.WithRidge(chosen, chosen.Block(0, last, rows.Length, 1), Ridge, workspace);
        var byFurther = fit.Effects(last).RowRange(first.Length, further.Length);
        return fit.OwnSquares(last) / (fit.OwnSquares(last) + byFurther.Dot(byFurther));
    }

    private void CountHolds(ShiftedSamples samples)
    {
        var rollout = samples.Rollout;
        steps += rollout.Count - 1;
        for (int k = 0; k < holds.Length; k++)
        {
            var values = rollout.Inputs.Row(rollout.Network.InputOffset(Layout.Agent) + k);
            for (int t = 1; t < values.Length; t++)
            {
                holds[k] += values[t] == values[t - 1] ? 1 : 0;
            }
        }
    }
}
