using System.Runtime.CompilerServices;
using MalspiGen.Networks;
using MalspiGen.Numerics;

namespace MalspiGen.Models;

/// <summary>A model's subsystem under a gain. Its matrices live in the caller's workspace scope.</summary>
/// <remarks>The results are exact when no outsider drives or is observed by a member, as holds for exact value sets.</remarks>
internal readonly struct LocalLoop
{
    private readonly LinearModel model;
    private readonly Subsystem over;
    private readonly Workspace workspace;
    private readonly Matrix closed;

    public LocalLoop(LinearModel model, Subsystem over, Gain gain, Workspace workspace)
    {
        this.model = model;
        this.over = over;
        this.workspace = workspace;
        Dynamics = model.Restrict(over, workspace);
        Gain = over.Restrict(gain, workspace);
        closed = ClosedLoop.Close(Dynamics, Gain, workspace);
    }

    /// <summary>[A B].</summary>
    public Matrix Dynamics { get; }

    public Matrix Gain { get; }

    /// <summary>A + B K.</summary>
    public Matrix Closed => closed;

    /// <summary>The stationary state covariance; false if there is none.</summary>
    public bool TryCovariance(out Matrix covariance)
    {
        covariance = model.Noise(over, workspace);
        return Lyapunov.TrySolve(closed, covariance, default, workspace);
    }

    /// <summary>
    /// The stationary covariance and the cost-to-go P of a stage cost, in one solve; false if the loop is unstable.
    /// </summary>
    public bool TrySolve(Matrix stage, out Matrix covariance, out Matrix value)
    {
        covariance = model.Noise(over, workspace);
        value = ClosedLoop.Congruence(stage, Gain, workspace);
        return Lyapunov.TrySolve(closed, covariance, value, workspace);
    }

    /// <summary>The cost-to-go P of a stage cost over z; false if the loop is unstable.</summary>
    public bool TryValue(Matrix stage, out Matrix value)
    {
        value = ClosedLoop.Congruence(stage, Gain, workspace);
        return Lyapunov.TrySolve(closed, default, value, workspace);
    }

    /// <summary>Q = stage + [A B]ᵀ P [A B].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Matrix Q(Matrix stage, Matrix value)
    {
        Matrix q = workspace.Copy(stage);
        Matrix ahead = workspace.Take(over.States, over.Size);
        Products.Multiply(value, Dynamics, ahead);
        Products.TransposeMultiplyAdd(Dynamics, ahead, q);
        return q;
    }

    /// <summary>The rows of Q for the inputs.</summary>
    public Matrix InputRowsOfQ(Matrix stage, Matrix value)
    {
        var rows = workspace.Copy(stage.RowRange(over.States, over.Inputs));
        var ahead = workspace.Take(over.Inputs, over.States);
        Products.TransposeMultiply(Dynamics.Block(0, over.States, over.States, over.Inputs), value, ahead);
        Products.MultiplyAdd(ahead, Dynamics, rows);
        return rows;
    }

    /// <summary>The long-run summed cost of some agents, tr(P W); infinite if the loop is unstable.</summary>
    public double Cost(ReadOnlySpan<int> costAgents) =>
        TryValue(model.Stage(over, costAgents, workspace), out var value)
            ? value.Dot(model.Noise(over, workspace))
            : double.PositiveInfinity;
}
