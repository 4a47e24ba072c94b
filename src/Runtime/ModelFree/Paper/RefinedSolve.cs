using System.Runtime.CompilerServices;
using MalspiGen.ModelFree.Critics;
using MalspiGen.Numerics;
using MalspiGen.Sampling;

namespace MalspiGen.ModelFree.Paper;

/// <summary>One critic's LSTDQ by mixed-precision iterative refinement. It lives in the caller's workspace scope.</summary>
/// <remarks>
/// The moments take most of a step, and are summed in single precision. That system gives a first h, and then corrections from
/// Φᵀe, where e are the TD errors of h in double precision. So the result is that of the exact system, to rounding.
/// </remarks>
internal readonly ref struct RefinedSolve
{
    // Rounding leaves a singular system a singular value near 1e-7, and refinement would settle on any of its solutions.
    private const double LeastSingularValue = 1e-5;

    // The error that may be left, as a share of h. It is a thousandth of what the tests allow against the oracle.
    private const double Tolerance = 1e-11;

    // More would take longer than the solve in double precision.
    private const int MostCorrections = 4;

    private readonly CriticGroup group;
    private readonly Rollout rollout;
    private readonly Matrix gain;
    private readonly ReadOnlySpan<double> offsets;
    private readonly Workspace workspace;

    // The rows of z, of x' and of the cost.
    private readonly Matrix samples;

    /// <param name="group">A group for which this <see cref="Pays"/>.</param>
    /// <param name="rollout">The samples.</param>
    /// <param name="gain">K, over the group's set.</param>
    /// <param name="offsets">The row of F.</param>
    /// <param name="workspace">Scratch memory.</param>
    public RefinedSolve(CriticGroup group, Rollout rollout, Matrix gain, ReadOnlySpan<double> offsets, Workspace workspace)
    {
        this.group = group;
        this.rollout = rollout;
        this.gain = gain;
        this.offsets = offsets;
        this.workspace = workspace;
        int rows = group.Over.Size + group.Over.States;
        samples = workspace.Take(rows + 1, rollout.Count, QuadraticForms.StrideFor(rollout.Count));
        samples.Block(0, samples.Columns, samples.Rows, samples.Stride - samples.Columns).Clear();
        group.Gather(rollout, 0, samples);
        group.GatherCosts(rollout, 0, samples.RowRange(rows, 1));
    }

    private Matrix Signals => samples.RowRange(0, group.Over.Size);

    /// <summary>Whether half of the moments' time is more than that of the corrections, which each critic would need.</summary>
    public static bool Pays(CriticGroup group, int samples)
    {
        // The corrections go over all samples at once, which must stay in the cache.
        const int MostSamples = 4096;
        const int LeastFeatures = 50;
        return group.Kernel.TakesSingles && group.Critics.Count == 1 && group.Features >= LeastFeatures && samples <= MostSamples;
    }

    /// <summary>Writes h; false if the system is too ill-conditioned, or its samples too large, for single precision.</summary>
    public bool TrySolve(Span<double> coefficients)
    {
        var moments = new CriticMoments(group, workspace.TakeZeros(1, CriticMoments.Length(group)));
        moments.AddInSingles(samples, workspace);
        var system = new LstdqSystem(group, moments, workspace);
        if (!system.TrySolve(gain, offsets))
        {
            return false;
        }

        system.Coefficients.Row(0).CopyTo(coefficients);
        return system.SmallestSingularValue() >= LeastSingularValue && TryCorrect(system, coefficients);
    }

    /// <summary>Writes the mean of x xᵀ.</summary>
    public void WriteCovariance(Matrix covariance) =>
        RowProducts.WriteMeanSquares(samples.RowRange(0, group.Over.States), covariance);

    private bool TryCorrect(in LstdqSystem system, Span<double> coefficients)
    {
        var correction = system.Coefficients.Row(0);
        double whole = system.LengthOf(coefficients);
        double before = whole;
        for (int turn = 0; turn < MostCorrections; turn++)
        {
            WriteResidual(coefficients, correction);
            system.SolveAgain();
            Vectors.AddScaled(coefficients, 1, correction);

            // Each correction is about the same share of the one before.
            double length = system.LengthOf(correction);
            if (length * length <= Tolerance * whole * before)
            {
                return true;
            }

            before = length;
        }

        return false;
    }

    /// <summary>Writes Φᵀe, where e = c − zᵀ Q z + x'ᵀ P x' − F h and P = [I; K]ᵀ Q [I; K].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteResidual(ReadOnlySpan<double> coefficients, Span<double> residual)
    {
        using var scope = workspace.Scope();
        int size = group.Over.Size;
        var q = workspace.Take(size, size);
        group.Kernel.WriteQ(coefficients, q);
        var value = workspace.Take(group.Kernel.StateFeatureCount);
        Monomials.FromQuadraticForm(ClosedLoop.Congruence(q, gain, workspace), value);

        var errors = workspace.Take(samples.Stride);
        errors.Fill(-Vectors.Dot(offsets, coefficients));
        Vectors.AddScaled(errors[..rollout.Count], 1, samples.Row(samples.Rows - 1));
        QuadraticForms.Add(coefficients, Signals, -1, errors);
        QuadraticForms.Add(value, samples.RowRange(size, group.Over.States), 1, errors);

        RowProducts.WriteWeightedSquares(Signals, errors[..rollout.Count], q, workspace);
        Monomials.FromSecondMoments(q, residual);
    }
}
