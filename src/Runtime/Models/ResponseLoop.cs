using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using MalspiGen.CompilerServices;
using MalspiGen.Numerics;

namespace MalspiGen.Models;

/// <summary>
/// A whole model under a gain, which advances eight impulse responses at once. z is every state, then every input.
/// </summary>
internal abstract class ResponseLoop(Network network)
{
    public const int Lanes = BlockMemory.Impulses;

    /// <summary>Enough steps for a spectral radius of 0.9995 to fade.</summary>
    public const int MostSteps = 25_000;

    // A response has faded when every state's energy is this share of its peak, and has exploded when it is no number to trust.
    private const double Faded = 1e-9;
    private const double Exploded = 1e150;

    public Network Network => network;

    public int Size => network.StateCount + network.InputCount;

    public static ResponseLoop For(Network network, KernelTables kernels) =>
        (ResponseLoop?)BlockLoop.Create(network, kernels) ?? new SparseLoop(network);

    /// <summary>Scratch for vectors of lanes, with a row for each.</summary>
    public static Matrix Take(int vectors, int length, Workspace workspace) => workspace.Take(vectors, Lanes * length);

    public static Span<Vector512<double>> Row(Matrix vectors, int row) =>
        MemoryMarshal.Cast<double, Vector512<double>>(vectors.Row(row));

    /// <summary>
    /// The largest share of its own peak energy that any state still has, so that units do not matter; NaN if one exploded.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public static double EnergyLeft(ReadOnlySpan<Vector512<double>> z, Span<double> peaks)
    {
        const int Batch = 256;
        const double Tiny = 1e-300;
        Span<double> energies = stackalloc double[Batch];
        double left = 0;
        for (int first = 0; first < peaks.Length; first += Batch)
        {
            var own = peaks.Slice(first, Math.Min(Batch, peaks.Length - first));
            var shares = energies[..own.Length];
            for (int k = 0; k < shares.Length; k++)
            {
                shares[k] = Vector512.Sum(z[first + k] * z[first + k]);
            }

            if (!(Vectors.MaxAbs(shares) < Exploded))
            {
                return double.NaN;
            }

            // The floor gives a state that has never moved the share 0.
            TensorPrimitives.Max(own, Tiny, own);
            TensorPrimitives.Max(own, shares, own);
            TensorPrimitives.Divide(shares, own, shares);
            left = Math.Max(left, Vectors.MaxAbs(shares));
        }

        return left;
    }

    public static bool HasFaded(double energyLeft) => energyLeft <= Faded;

    public abstract void Load(LinearModel model, Gain gain);

    /// <summary>Sets the inputs in z to K x.</summary>
    public abstract void Close(Span<Vector512<double>> z);

    /// <summary>Writes z one step later.</summary>
    public abstract void Advance(ReadOnlySpan<Vector512<double>> z, Span<Vector512<double>> next);

    /// <summary>The stage cost, summed over the agents and the lanes.</summary>
    public abstract double Cost(ReadOnlySpan<Vector512<double>> z);

    /// <summary>One step of the adjoint equation, backward in time.</summary>
    /// <param name="z">The states and inputs at this step.</param>
    /// <param name="later">The derivative of the cost to come with respect to the next state.</param>
    /// <param name="adjoint">
    /// Receives the derivative with respect to this state, feedback included, and then to these inputs.
    /// </param>
    public abstract void Retreat(
        ReadOnlySpan<Vector512<double>> z, ReadOnlySpan<Vector512<double>> later, Span<Vector512<double>> adjoint);
}
