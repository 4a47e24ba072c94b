using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using MalspiGen.Numerics;

namespace MalspiGen.Models;

/// <summary>
/// A whole model under a gain, as sparse matrices that advance eight responses at once. z is every state, then every input.
/// </summary>
internal sealed class SparseLoop(Network network)
{
    public const int Lanes = 8;

    /// <summary>Enough steps for a spectral radius of 0.9995 to fade.</summary>
    public const int MostSteps = 25_000;

    // A response has faded when every state's energy is this share of its peak, and has exploded when it is no number to trust.
    private const double Faded = 1e-9,
        Exploded = 1e150;

    private readonly SparseRows dynamics = new(network.StateCount + network.InputCount),
        feedback = new(network.StateCount);
    private readonly StageCosts stage = new(network);

    public int Size => network.StateCount + network.InputCount;

    /// <summary>Scratch for vectors of lanes, with a row for each.</summary>
    public static Matrix Take(int vectors, int length, Workspace workspace) => workspace.Take(vectors, Lanes * length);

    public static Span<Vector512<double>> Row(Matrix vectors, int row) =>
        MemoryMarshal.Cast<double, Vector512<double>>(vectors.Row(row));

    /// <summary>
    /// The largest share of its own peak energy that any state still has, so that units do not matter; NaN if one exploded.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double EnergyLeft(ReadOnlySpan<Vector512<double>> z, Span<double> peaks)
    {
        double left = 0;
        for (int state = 0; state < peaks.Length; state++)
        {
            double energy = Vector512.Sum(z[state] * z[state]);
            if (!(energy < Exploded))
            {
                return double.NaN;
            }

            peaks[state] = Math.Max(peaks[state], energy);
            left = energy > left * peaks[state] ? energy / peaks[state] : left;
        }

        return left;
    }

    public static bool HasFaded(double energyLeft) => energyLeft <= Faded;

    public void Load(LinearModel model, Gain gain)
    {
        model.WriteDynamics(dynamics);
        gain.WriteTo(feedback, network);
        stage.Load(model);
    }

    /// <summary>Sets the inputs in z to K x.</summary>
    public void Close(Span<Vector512<double>> z) => feedback.Multiply(z, z[network.StateCount..]);

    /// <summary>Writes z one step later.</summary>
    public void Advance(ReadOnlySpan<Vector512<double>> z, Span<Vector512<double>> next)
    {
        dynamics.Multiply(z, next);
        Close(next);
    }

    /// <summary>The stage cost, summed over the agents and the lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Cost(ReadOnlySpan<Vector512<double>> z)
    {
        var total = Vector512<double>.Zero;
        foreach (ref readonly var term in stage.Terms)
        {
            total += term.Weight * z[term.First] * z[term.Second];
        }

        return Vector512.Sum(total);
    }

    /// <summary>One step of the adjoint equation, backward in time.</summary>
    /// <param name="z">The states and inputs at this step.</param>
    /// <param name="later">The derivative of the cost to come with respect to the next state.</param>
    /// <param name="adjoint">
    /// Receives the derivative with respect to this state, feedback included, and then to these inputs.
    /// </param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Retreat(ReadOnlySpan<Vector512<double>> z, ReadOnlySpan<Vector512<double>> later, Span<Vector512<double>> adjoint)
    {
        adjoint.Clear();
        foreach (ref readonly var term in stage.Terms)
        {
            adjoint[term.First] += term.Weight * z[term.Second];
            adjoint[term.Second] += term.Weight * z[term.First];
        }

        dynamics.TransposeMultiplyAdd(later, adjoint);
        feedback.TransposeMultiplyAdd(adjoint[network.StateCount..], adjoint);
    }
}
