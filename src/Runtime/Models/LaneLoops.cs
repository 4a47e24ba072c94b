using System.Runtime.CompilerServices;
using MalspiGen.CompilerServices;
using MalspiGen.Networks;
using MalspiGen.Numerics;

namespace MalspiGen.Models;

/// <summary>As <see cref="LocalLoop"/>, for a batch of subsystems, one in each lane. A spare lane holds zeros.</summary>
/// <remarks>It lives in the caller's workspace scope, whose memory is pinned. Every product has the form a bᵀ.</remarks>
internal unsafe ref struct LaneLoops
{
    private readonly ProductKernel overStates;
    private readonly ProductKernel overInputs;
    private readonly int states;
    private readonly int inputs;
    private readonly Span<double> memory;
    private readonly LaneMatrix zeros;
    private readonly LaneMatrix dynamics;

    // Kᵀ, (A + B K)ᵀ, and the rows for the inputs of the stage cost times [I; K].
    private readonly LaneMatrix gain;
    private readonly LaneMatrix closed;
    private readonly LaneMatrix closedStage;
    private int used;

    public LaneLoops(LoopBatch batch, Workspace workspace)
    {
        overStates = batch.OverStates!;
        overInputs = batch.OverInputs!;
        states = overStates.Depth;
        inputs = overInputs.Depth;
        int size = states + inputs;
        memory = workspace.Take(LoopBatch.Lanes * (1 + (4 * size * size) + (8 * states * states)));
        zeros = new((double*)Unsafe.AsPointer(ref Take(1, 1)[0, 0]), size, size, down: 0, across: 0);
        dynamics = Take(states, size);
        gain = Take(states, inputs);
        Stage = Take(size, size);
        Noise = Take(states, states);
        memory[..used].Clear();
        closed = Take(states, states);
        closedStage = Take(size, states);
        Value = Take(states, states);
    }

    /// <summary>The stage cost over z, which the caller adds to.</summary>
    public LaneMatrix Stage { get; }

    /// <summary>W.</summary>
    public LaneMatrix Noise { get; }

    /// <summary>The cost-to-go P, once solved for.</summary>
    public LaneMatrix Value { get; }

    /// <summary>The stationary state covariance Σ, if it was solved for.</summary>
    public LaneMatrix Covariance { get; private set; }

    public readonly void Load(int lane, LinearModel model, Subsystem over, Gain played, Workspace workspace)
    {
        model.WriteDynamics(over, dynamics.Lane(lane));
        model.WriteNoise(over, Noise.Lane(lane), workspace);
        over.WriteGain(played, gain.Transposed.Lane(lane));
    }

    /// <summary>Solves the Lyapunov equations by Smith's doubling; false if any lane is unstable.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TrySolve(bool withCovariance)
    {
        var a = dynamics.Block(0, 0, states, states);
        var b = dynamics.Block(0, states, states, inputs);
        overInputs.MultiplyAdd(b, gain, a, closed.Transposed);
        overInputs.MultiplyAdd(Stage.Block(0, states, Stage.Rows, inputs), gain, Stage, closedStage);
        overInputs.MultiplyAdd(InputRows(closedStage).Transposed, gain, closedStage.Transposed, Value, isSymmetric: true);
        Covariance = withCovariance ? Take(states, states) : default;
        var product = Take(states, states);
        Span<LaneMatrix> powers = [Take(states, states), Take(states, states)];
        var power = closed;
        var covariance = Noise;
        for (int squaring = 0; squaring < Lyapunov.MostSquarings; squaring++)
        {
            if (withCovariance)
            {
                overStates.MultiplyAdd(power.Transposed, covariance, zeros, product);
                overStates.MultiplyAdd(power.Transposed, product, covariance, Covariance, isSymmetric: true);
                covariance = Covariance;
            }

            overStates.MultiplyAdd(power, Value, zeros, product);
            overStates.MultiplyAdd(product, power, Value, Value, isSymmetric: true);
            overStates.MultiplyAdd(power.Transposed, power, zeros, powers[squaring % 2].Transposed);
            power = powers[squaring % 2];
            if (Lyapunov.Outcome(Vectors.MaxAbs(Entries(power))) is { } isStable)
            {
                return isStable;
            }
        }

        return false;
    }

    /// <summary>One lane's long-run cost, tr(P W).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public readonly double Cost(int lane)
    {
        var value = Entries(Value);
        var noise = Entries(Noise);
        double sum = 0;
        for (int at = lane, step = LoopBatch.Lanes; at < value.Length; at += step)
        {
            sum += value[at] * noise[at];
        }

        return sum;
    }

    /// <summary>Half the gradient of the cost in K, Q_u [I; K] Σ, and the curvature Q_uu.</summary>
    public (LaneMatrix Slopes, LaneMatrix Curvature) Derivatives()
    {
        var effects = dynamics.Block(0, states, states, inputs).Transposed;
        var ahead = Take(inputs, states);
        var rows = Take(inputs, states);
        var slopes = Take(inputs, states);
        var curvature = Take(inputs, inputs);
        overStates.MultiplyAdd(effects, Value, zeros, ahead);
        overStates.MultiplyAdd(ahead, closed, InputRows(closedStage), rows);
        overStates.MultiplyAdd(rows, Covariance, zeros, slopes);
        overStates.MultiplyAdd(effects, ahead, Stage.Block(states, states, inputs, inputs), curvature, isSymmetric: true);
        return (slopes, curvature);
    }

    private static Span<double> Entries(LaneMatrix whole) =>
        new(Unsafe.AsPointer(ref whole[0, 0]), LoopBatch.Lanes * whole.Rows * whole.Columns);

    private readonly LaneMatrix InputRows(LaneMatrix overZ) => overZ.Block(states, 0, inputs, overZ.Columns);

    private LaneMatrix Take(int rows, int columns)
    {
        int lanes = LoopBatch.Lanes;
        var taken = memory.Slice(used, lanes * rows * columns);
        used += taken.Length;
        return new((double*)Unsafe.AsPointer(ref taken[0]), rows, columns, lanes * columns, lanes);
    }
}
