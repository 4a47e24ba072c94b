using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MalspiGen.CompilerServices;
using MalspiGen.Networks;
using MalspiGen.Numerics;
using MalspiGen.Scheduling;

namespace MalspiGen.Models;

/// <summary>
/// Estimates J and its gradient on a network too large to solve, by impulse responses and their adjoint sweeps.
/// </summary>
/// <remarks>
/// This is Hutchinson's trace estimate with probing: sources of noise are dealt in turn to 31 impulses, with random signs.
/// Sources that share an impulse are far apart, so they barely meet, and their signs leave no bias. The signs never change, so
/// the estimate is a smooth function of the gain, and the gradient is exactly its own. A response that lasts means instability.
/// </remarks>
internal sealed class ImpulseProbe
{
    // A prime, so that the rows of a grid seldom line up.
    private const int Impulses = 31;

    // The backward sweep recomputes this many steps at a time from a checkpoint, so that they stay in the cache.
    private const int Segment = 4;

    // Curvatures only shape steps, on a loop that is known to be stable, so their responses may end at this share of their
    // energy.
    private const double RoughlyFaded = 1e-4;

    private readonly Network network;
    private readonly ResponseLoop loop;
    private readonly Batch[] batches;

    // For each agent, the states that the columns of K_i multiply.
    private readonly int[][] observed;
    private readonly Action<int, Workspace> sweepBatch;
    private (LinearModel Model, Purpose Purpose, double Bound) current;

    public ImpulseProbe(Network network, KernelTables kernels)
    {
        this.network = network;
        loop = ResponseLoop.For(network, kernels);
        batches = [.. Enumerable.Range(0, (Impulses + ResponseLoop.Lanes - 1) / ResponseLoop.Lanes).Select(_ => new Batch())];
        observed = ObservedStates(network);
        sweepBatch = Sweep;
    }

    private enum Purpose
    {
        Cost,
        Gradient,
        Curvature,
    }

    /// <summary>The most steps that any response has taken to fade.</summary>
    public int LongestResponse { get; private set; }

    /// <summary>J; infinite if the gain does not stabilize the model, and perhaps also if J is above the bound.</summary>
    public double Cost(LinearModel model, Gain gain, double bound, WorkerPool pool)
    {
        loop.Load(model, gain);
        return Run(model, Purpose.Cost, bound, pool);
    }

    /// <summary>Writes J, its gradient and each Σ_O; false where <see cref="Cost"/> would be infinite.</summary>
    public bool TryDifferentiate(LinearModel model, Gain gain, double bound, CostGradient result, WorkerPool pool)
    {
        loop.Load(model, gain);
        result.Cost = Run(model, Purpose.Gradient, bound, pool);
        if (double.IsInfinity(result.Cost))
        {
            return false;
        }

        Array.Clear(result.Gradient.Values);
        result.AllCovariances.Clear();
        foreach (var batch in batches)
        {
            Vectors.AddScaled(result.Gradient.Values, 1.0 / network.AgentCount, batch.Sums!.Gradient.Values);
            Vectors.AddScaled(result.AllCovariances, 1, batch.Sums.AllCovariances);
        }

        Array.ForEach(result.Covariances, static covariance => covariance.MirrorUpper());
        return true;
    }

    /// <summary>Writes each H_i for the loop last differentiated, from impulses on the inputs.</summary>
    public void WriteCurvatures(CostGradient result, WorkerPool pool)
    {
        Run(current.Model, Purpose.Curvature, double.PositiveInfinity, pool);
        result.AllCurvatures.Clear();
        foreach (var batch in batches)
        {
            Vectors.AddScaled(result.AllCurvatures, 1.0 / network.AgentCount, batch.Sums!.AllCurvatures);
        }

        Array.ForEach(result.Curvatures, static curvature => curvature.MirrorUpper());
    }

    private static double SignOf(int source) => GaussianSource.Derive(0, 0, source) % 2 == 0 ? 1 : -1;

    /// <summary>A source's lane in a batch; negative if it belongs to another.</summary>
    private static int LaneOf(int source, int batch) =>
        source % Impulses / ResponseLoop.Lanes == batch ? source % Impulses % ResponseLoop.Lanes : -1;

    /// <summary>The sum over a segment's steps and lanes of one signal times another. Both have one stride.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Dot(in Matrix left, int first, in Matrix right, int second)
    {
        ref double x = ref left[0, first * ResponseLoop.Lanes];
        ref double y = ref right[0, second * ResponseLoop.Lanes];
        var sum = Vector512<double>.Zero;
        for (nuint at = 0, end = (nuint)left.Rows * (nuint)left.Stride; at < end; at += (nuint)left.Stride)
        {
            sum = Vector512.MultiplyAddEstimate(Vector512.LoadUnsafe(ref x, at), Vector512.LoadUnsafe(ref y, at), sum);
        }

        return Vector512.Sum(sum);
    }

    private static int[][] ObservedStates(Network network)
    {
        var everyone = Subsystem.Everyone(network);
        var workspace = new Workspace();
        return Array.ConvertAll(everyone.Agents, agent =>
        {
            using var scope = workspace.Scope();
            return everyone.ObservedPositions(agent, workspace).ToArray();
        });
    }

    private double Run(LinearModel model, Purpose purpose, double bound, WorkerPool pool)
    {
        current = (model, purpose, bound * network.AgentCount);
        pool.For(batches.Length, sweepBatch);
        double total = 0;
        foreach (var batch in batches)
        {
            total += batch.Cost;
            LongestResponse = Math.Max(LongestResponse, batch.LongestResponse);
        }

        return total / network.AgentCount;
    }

    private void Sweep(int index, Workspace workspace)
    {
        using var scope = workspace.Scope();
        var batch = batches[index];
        var path = ResponseLoop.Take(current.Purpose == Purpose.Cost ? 2 : Segment, loop.Size, workspace);
        path.Row(0).Clear();
        if (current.Purpose == Purpose.Curvature)
        {
            StrikeInputs(index, path.Row(0));
        }
        else
        {
            StrikeStates(index, path.Row(0));
            loop.Close(ResponseLoop.Row(path, 0));
        }

        (batch.Cost, int steps) = SweepForward(path, batch.Checkpoints, workspace);
        batch.LongestResponse = Math.Max(batch.LongestResponse, steps);
        if (current.Purpose != Purpose.Cost && double.IsFinite(batch.Cost))
        {
            batch.Sums ??= new(network);
            SweepBackward(index, batch, path, steps, workspace);
        }

        batch.Checkpoints.Clear();
    }

    /// <summary>An agent without noise is struck as if it had unit noise, or its instability would go unseen.</summary>
    private void StrikeStates(int batch, Span<double> z)
    {
        for (int agent = 0, source = 0; agent < network.AgentCount; agent++)
        {
            var root = current.Model.NoiseRoots[agent];
            for (int column = 0; column < root.Columns; column++, source++)
            {
                int lane = LaneOf(source, batch);
                for (int row = 0; lane >= 0 && row < root.Rows; row++)
                {
                    double size = row == column && root[row, row] == 0 && root.MaxAbs() == 0 ? 1 : root[row, column];
                    z[((network.StateOffset(agent) + row) * ResponseLoop.Lanes) + lane] += SignOf(source) * size;
                }
            }
        }
    }

    private void StrikeInputs(int batch, Span<double> z)
    {
        for (int input = 0; input < network.InputCount; input++)
        {
            if (LaneOf(input, batch) is >= 0 and int lane)
            {
                z[((network.StateCount + input) * ResponseLoop.Lanes) + lane] = SignOf(input);
            }
        }
    }

    /// <summary>Follows the response in the path's rows, as a ring, until it fades. Returns its cost and its length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Cost, int Steps) SweepForward(Matrix path, List<Matrix> checkpoints, Workspace workspace)
    {
        var peaks = workspace.TakeZeros(loop.Size);
        double cost = 0;
        for (int step = 0; step < ResponseLoop.MostSteps && cost <= current.Bound; step++)
        {
            var z = ResponseLoop.Row(path, step % path.Rows);
            if (step % Segment == 0 && current.Purpose != Purpose.Cost)
            {
                checkpoints.Add(workspace.Take(1, path.Columns));
                path.RowRange(0, 1).CopyTo(checkpoints[^1]);
            }

            if (step < 4 || step % 4 == 0)
            {
                double left = ResponseLoop.EnergyLeft(z, peaks);
                bool isEnough = ResponseLoop.HasFaded(left) || (current.Purpose == Purpose.Curvature && left < RoughlyFaded);
                if (double.IsNaN(left) || isEnough)
                {
                    return (double.IsNaN(left) ? double.PositiveInfinity : cost, step);
                }
            }

            cost += current.Purpose == Purpose.Curvature ? 0 : loop.Cost(z);
            loop.Advance(z, ResponseLoop.Row(path, (step + 1) % path.Rows));
        }

        return (double.PositiveInfinity, 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SweepBackward(int index, Batch batch, Matrix path, int steps, Workspace workspace)
    {
        bool isGradient = current.Purpose == Purpose.Gradient;
        var adjoints = ResponseLoop.Take(isGradient ? Segment : 2, loop.Size, workspace);
        var sums = batch.Sums!;
        adjoints.Row(steps % adjoints.Rows).Clear();
        sums.Clear();
        for (int first = (steps - 1) / Segment * Segment; first >= 0 && steps > 0; first -= Segment)
        {
            // The last segment is still in the path, but perhaps for its first row.
            int length = Math.Min(Segment, steps - first);
            batch.Checkpoints[first / Segment].CopyTo(path);
            for (int step = 1; step < length && first + length < steps; step++)
            {
                loop.Advance(ResponseLoop.Row(path, step - 1), ResponseLoop.Row(path, step));
            }

            for (int step = length - 1; step >= 0; step--)
            {
                var later = ResponseLoop.Row(adjoints, (step + 1) % adjoints.Rows);
                loop.Retreat(ResponseLoop.Row(path, step), later, ResponseLoop.Row(adjoints, step % adjoints.Rows));
            }

            for (int agent = 0; agent < network.AgentCount && isGradient; agent++)
            {
                Accumulate(agent, path.RowRange(0, length), adjoints.RowRange(0, length), sums);
            }
        }

        if (current.Purpose == Purpose.Curvature)
        {
            ReadCurvatures(index, ResponseLoop.Row(adjoints, 0)[network.StateCount..], sums);
        }
    }

    /// <summary>Adds a segment's share of an agent's gradient, Σ λ_u x_Oᵀ, and of its Σ_O.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Accumulate(int agent, in Matrix path, in Matrix adjoints, CostGradient sums)
    {
        ReadOnlySpan<int> states = observed[agent];
        var gradient = sums.Gradient.Block(agent);
        int firstInput = network.StateCount + network.InputOffset(agent);
        for (int a = 0; a < states.Length; a++)
        {
            var covariances = sums.Covariances[agent].Row(a);
            for (int b = a; b < states.Length; b++)
            {
                covariances[b] += Dot(path, states[a], path, states[b]);
            }

            for (int entry = a, input = firstInput; entry < gradient.Length; entry += states.Length, input++)
            {
                gradient[entry] += Dot(path, states[a], adjoints, input);
            }
        }
    }

    /// <summary>The derivative with respect to the struck inputs is 2 (R + Bᵀ P B) times the impulse.</summary>
    private void ReadCurvatures(int batch, ReadOnlySpan<Vector512<double>> slopes, CostGradient sums)
    {
        for (int agent = 0; agent < network.AgentCount; agent++)
        {
            var curvature = sums.Curvatures[agent];
            int first = network.InputOffset(agent);
            for (int column = 0; column < curvature.Columns; column++)
            {
                int lane = LaneOf(first + column, batch);
                for (int row = 0; row < curvature.Rows; row++)
                {
                    double entry = lane < 0 ? 0 : SignOf(first + column) * slopes[first + row][lane];
                    curvature[row, column] = row == column ? Math.Abs(entry) : entry;
                }
            }
        }
    }

    /// <summary>What one thread finds for eight impulses.</summary>
    private sealed class Batch
    {
        public double Cost { get; set; }

        public int LongestResponse { get; set; }

        public CostGradient? Sums { get; set; }

        public List<Matrix> Checkpoints { get; } = [];
    }
}
