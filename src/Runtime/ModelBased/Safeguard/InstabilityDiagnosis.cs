using MalspiGen.Learners;
using MalspiGen.ModelBased.Identification;
using MalspiGen.Models;
using MalspiGen.Networks;
using MalspiGen.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Complex = System.Numerics.Complex;

namespace MalspiGen.ModelBased.Safeguard;

/// <summary>
/// Tells apart the reasons why the start is unstable, and why no stabilizing gain was found, from the fitted model.
/// </summary>
internal sealed class InstabilityDiagnosis(FittedModel fitted, Gain initial)
{
    // Eigenvalues take the cube of this.
    private const int MostStates = 400;

    // A mode is out of reach when the inputs' effect on it is within this many standard errors of none.
    private const double Unreached = 4;

    private const int Draws = 8;
    private const double Dither = 1e-12;

    private readonly Lazy<Mode[]> modes = new(() => ModesOf(fitted));

    /// <summary>Likely mistakes behind an unstable start.</summary>
    public IEnumerable<Finding> LikelyMistakes()
    {
        if (Vectors.MaxAbs(initial.Values) > 0 && double.IsFinite(fitted.Best.CostWithoutUnusedIntegrators(initial.Negated())))
        {
            yield return new NegatedGainIsStable();
        }

        // A stable continuous-time A has its eigenvalues to the left of zero, where a sampled system seldom has any.
        var all = modes.Value;
        double largest = all.Select(mode => mode.Value.Magnitude).DefaultIfEmpty().Max();
        if (fitted.Best.Order == 0 && largest > 1 && all.All(mode => mode.Value.Real < 0.02 * largest))
        {
            yield return new LooksContinuous();
        }
    }

    /// <summary>Names an unstable mode that no input reaches; null if there is none.</summary>
    public Finding? UnreachedMode() =>
        modes.Value.Where(mode => mode.Value.Magnitude >= 1).FirstOrDefault(IsOutOfReach) is { } stuck
            ? new UnreachedMode(stuck.Value.Magnitude, AgentOf(stuck))
            : null;

    /// <summary>The cause that is left when the inputs are not at fault.</summary>
    public Finding Pattern() => new PatternCannotStabilize(ModesAreReached: modes.Value.Length > 0);

    private static Matrix<double> DynamicsOf(ArxModel model)
    {
        var linear = model.Linear.WithoutUnusedIntegrators(new(model.Linear.Network));
        return linear.Restrict(Subsystem.Everyone(linear.Network), new Workspace()).ToMathNet();
    }

    private static Mode[] ModesOf(FittedModel fitted)
    {
        int states = fitted.Best.Linear.Network.StateCount;
        if (states > MostStates)
        {
            return [];
        }

        // MathNet's QR iteration has no limit, and can cycle on the exact shifts that memory and lags make. A dither breaks them.
        var dither = new GaussianSource(0);
        var a = DynamicsOf(fitted.Best)
            .SubMatrix(0, states, 0, states)
            .Map(entry => entry + (Dither * dither.Next()), Zeros.Include);
        var eigen = a.Transpose().Evd(Symmetricity.Asymmetric);

        // A complex pair has the real and imaginary parts of its vector in two columns.
        return
        [
            .. from value in eigen.EigenValues.Index()
            where value.Item.Imaginary >= 0
            select new Mode(
                value.Item,
                eigen.EigenVectors.SubMatrix(0, states, value.Index, value.Item.Imaginary > 0 ? 2 : 1).Transpose()
            ),
        ];
    }

    /// <summary>
    /// The Popov-Belevitch-Hautus test: the mode's left eigenvector times B, against that product's standard error.
    /// </summary>
    private bool IsOutOfReach(Mode mode)
    {
        if (fitted.Network.InputCount == 0)
        {
            return true;
        }

        var variant = new ModelVariant(fitted);
        var effect = EffectOn(fitted.Best);
        var deviations = Enumerable.Range(0, Draws).Select(draw => EffectOn(variant.Drawn(draw, 1)) - effect).ToList();
        return effect.ColumnNorms(2).Select((size, input) => size <= Unreached * Rms(input)).All(isLost => isLost);

        double Rms(int input) => Math.Sqrt(deviations.Average(deviation => Math.Pow(deviation.Column(input).L2Norm(), 2)));

        Matrix<double> EffectOn(ArxModel model) =>
            (mode.Left * DynamicsOf(model)).SubMatrix(0, mode.Left.RowCount, mode.Left.ColumnCount, fitted.Network.InputCount);
    }

    private int AgentOf(Mode mode)
    {
        var network = fitted.Best.Linear.Network;
        var sizes = mode.Left.ColumnNorms(2);
        return Enumerable
            .Range(0, network.AgentCount)
            .MaxBy(agent =>
                fitted
                    .Best.Estimates[agent]
                    .Variances.Select((variance, k) => sizes[network.StateOffset(agent) + k] * Math.Sqrt(variance))
                    .Sum()
            );
    }

    /// <summary>An eigenvalue of A, and its left eigenvector as one row, or as two for its real and imaginary parts.</summary>
    private sealed record Mode(Complex Value, Matrix<double> Left);
}
