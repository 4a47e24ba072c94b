using System.Runtime.CompilerServices;
using MalspiGen.Numerics;

namespace MalspiGen.ModelBased.Identification;

/// <summary>Streams one agent's signals through the Laguerre stages of one basis, and sums their second moments.</summary>
/// <remarks>
/// What came before an episode is unknown, so the stages start at rest and its first samples are skipped. A log is taken to
/// have rested on its first row, and a live episode on the trims.
/// </remarks>
internal sealed class LaguerreBank(Regressors layout, int depth, LaguerreBasis basis, LaggedMoments present, bool isLog)
{
    // A break in a log is a short gap if no reading jumps by over this many standard deviations. The stages then run on, since
    // losing a few steps of their past is far better than losing all of it.
    private const double LargestJump = 0.5;

    // Where the stream stands; where it stood before the latest rollout; and where a replay of that rollout has got to.
    private readonly Cursor stream = new(layout, depth, basis);
    private readonly Cursor rewound = new(layout, depth, basis);
    private readonly Cursor replay = new(layout, depth, basis);

    public LaggedMoments Moments { get; } = new(layout, depth, new());

    /// <summary>Adds the samples, the first of which has the given number among all that the fit has been given.</summary>
    public void Add(ShiftedSamples samples, long number, Workspace workspace)
    {
        stream.CopyTo(rewound);
        int total = samples.Rollout.Count;
        int batch = Moments.BatchFor(total);
        for (int first = 0; first < total; first += batch)
        {
            using var scope = workspace.Scope();
            Moments.Checkpoint(number + first);
            var rows = Filter(stream, samples, first, Math.Min(batch, total - first), workspace);
            RowProducts.AddUpper(rows, rows, Moments.Gram);
        }
    }

    /// <summary>
    /// The regression's rows for the latest rollout, batch after batch from 0, in the caller's workspace scope.
    /// </summary>
    public Matrix Replay(ShiftedSamples samples, int first, int length, Workspace workspace)
    {
        if (first == 0)
        {
            rewound.CopyTo(replay);
        }

        return Filter(replay, samples, first, length, workspace);
    }

    /// <summary>A column for each sample, which is zero if the sample is skipped.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Matrix Filter(Cursor cursor, ShiftedSamples samples, int first, int length, Workspace workspace)
    {
        int count = layout.Count(0);
        int regressors = layout.Count(depth);
        var unlagged = workspace.Take(count + layout.Outputs, length);
        samples.GatherRegression(layout, 0, first, unlagged);
        var given = workspace.Transposed(unlagged);
        var steps = workspace.Take(length, cursor.Last.Length);
        for (int t = 0; t < length; t++)
        {
            var row = steps.Row(t);
            given.Row(t)[..count].CopyTo(row);
            given.Row(t)[count..].CopyTo(row[regressors..]);
            bool follows = samples.Rollout.Ages[first + t] > 0 || (first + t == 0 && Jump(cursor, row) == 0);
            if (follows || (isLog && Jump(cursor, row) <= LargestJump))
            {
                cursor.Inputs.Exchange(row[layout.Input(0)..count]);
                Laguerre.Advance(basis.Pole, layout.Drivers.Size, cursor.Last.AsSpan(1..regressors), row[1..regressors]);
            }
            else
            {
                Rest(samples, row);
                cursor.Inputs.RestAt(row[layout.Input(0, 1)..]);
                cursor.Inputs.Exchange(row[layout.Input(0)..count]);
            }

            row.CopyTo(cursor.Last);
            cursor.Age = follows ? Math.Min(cursor.Age + 1, depth) : 0;
            if (cursor.Age < depth)
            {
                row.Clear();
            }
        }

        return workspace.Transposed(steps);
    }

    /// <summary>How far the agent's readings are from where the last sample left them, in standard deviations.</summary>
    private double Jump(Cursor cursor, ReadOnlySpan<double> row)
    {
        double largest = cursor.HasStarted ? 0 : double.PositiveInfinity;
        for (int output = 0; output < layout.Outputs; output++)
        {
            double change = Math.Abs(row[layout.OwnState(output)] - cursor.Last[layout.Count(depth) + output]);
            double deviation = Math.Sqrt(ArxRegression.VarianceOf(present.Gram, layout.OwnState(output)));
            largest = change > 0 ? Math.Max(largest, change / deviation) : largest;
        }

        return largest;
    }

    private void Rest(ShiftedSamples samples, Span<double> row)
    {
        for (int stage = 1; stage <= depth; stage++)
        {
            var block = row[layout.Count(stage - 1)..layout.Count(stage)];
            row[1..layout.Count(0)].CopyTo(block);
            if (!isLog)
            {
                samples.WriteTrims(layout.Drivers, block[layout.Drivers.States..]);
            }
        }
    }

    private sealed class Cursor(Regressors layout, int depth, LaguerreBasis basis)
    {
        /// <summary>The last sample's regressors and next readings.</summary>
        public double[] Last { get; } = new double[layout.Count(depth) + layout.Outputs];

        public DelayLine Inputs { get; } = new(layout.Drivers.Inputs, basis.DeadTime);

        /// <summary>The samples that led up to it without a break, as far as they matter.</summary>
        public int Age { get; set; }

        public bool HasStarted => Last[0] != 0;

        public void CopyTo(Cursor other)
        {
            Last.CopyTo(other.Last, 0);
            Inputs.CopyTo(other.Inputs);
            other.Age = Age;
        }
    }
}
