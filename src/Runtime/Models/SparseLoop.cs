using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MalspiGen.Numerics;

namespace MalspiGen.Models;

/// <summary>The loop of any model, as sparse matrices.</summary>
internal sealed class SparseLoop(Network network) : ResponseLoop(network)
{
    private readonly SparseRows dynamics = new(network.StateCount + network.InputCount);
    private readonly SparseRows feedback = new(network.StateCount);
    private readonly StageCosts stage = new(network);

    public override void Load(LinearModel model, Gain gain)
    {
        model.WriteDynamics(dynamics);
        gain.WriteTo(feedback, Network);
        stage.Load(model);
    }

    public override void Close(Span<Vector512<double>> z) => feedback.Multiply(z, z[Network.StateCount..]);

    public override void Advance(ReadOnlySpan<Vector512<double>> z, Span<Vector512<double>> next)
    {
        dynamics.Multiply(z, next);
        Close(next);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Cost(ReadOnlySpan<Vector512<double>> z)
    {
        var total = Vector512<double>.Zero;
        foreach (ref readonly var term in stage.Terms)
        {
            total += term.Weight * z[term.First] * z[term.Second];
        }

        return Vector512.Sum(total);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Retreat(
        ReadOnlySpan<Vector512<double>> z, ReadOnlySpan<Vector512<double>> later, Span<Vector512<double>> adjoint)
    {
        adjoint.Clear();
        foreach (ref readonly var term in stage.Terms)
        {
            adjoint[term.First] += term.Weight * z[term.Second];
            adjoint[term.Second] += term.Weight * z[term.First];
        }

        dynamics.TransposeMultiplyAdd(later, adjoint);
        feedback.TransposeMultiplyAdd(adjoint[Network.StateCount..], adjoint);
    }
}
