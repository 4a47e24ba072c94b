using MalspiGen.Models;
using MalspiGen.Numerics;

namespace MalspiGen.Synthesis;

/// <summary>Finds the structured optimum by L-BFGS, with each agent's Newton step as the first guess at the inverse Hessian.</summary>
/// <remarks>MathNet's minimizers take no preconditioner, and their line searches fail on the infinite cost of an unstable gain.</remarks>
internal static class StructuredDescent
{
    private const int Memory = 10,
        MostIterations = 500;
    private const double Converged = 1e-12;

    public static Gain From(Plant plant, Gain start)
    {
        var (pieces, workspace) = (new ClosedPieces(plant.Network), new Workspace());
        var (gain, here) = (start, ExactGradient.At(plant, start, pieces, workspace)!);
        List<(double[] Step, double[] Change)> history = [];
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            double[] direction = Direction(here, history, workspace);
            double descent = Vectors.Dot(direction, here.Gradient.Values),
                length = 1;
            if (!(descent > Converged * here.Cost))
            {
                break;
            }

            var trial = gain.Clone();
            ExactGradient? there = null;
            for (; length > 1e-10 && !(there?.Cost <= here.Cost - (0.2 * length * descent)); length /= 2)
            {
                gain.CopyTo(trial);
                Vectors.AddScaled(trial.Values, -length, direction);
                there = ExactGradient.At(plant, trial, pieces, workspace);
            }

            if (!(there?.Cost < here.Cost))
            {
                break;
            }

            var (step, change) = (Difference(trial.Values, gain.Values), Difference(there.Gradient.Values, here.Gradient.Values));
            history = Vectors.Dot(step, change) > 0 ? [.. history.TakeLast(Memory - 1), (step, change)] : [];
            (gain, here) = (trial, there);
        }

        return gain;
    }

    /// <summary>Factors a positive semi-definite matrix. The ridge covers an input with no effect and a state with no noise.</summary>
    public static Matrix FactorWithRidge(Matrix matrix)
    {
        for (double ridge = 1e-12; ; ridge *= 1e3)
        {
            var factor = matrix.Clone();
            if (Cholesky.TryFactorWithRidge(factor, ridge) || ridge > 1e6)
            {
                return factor;
            }
        }
    }

    private static double[] Difference(double[] left, double[] right)
    {
        double[] difference = [.. left];
        Vectors.AddScaled(difference, -1, right);
        return difference;
    }

    /// <summary>The two-loop recursion.</summary>
    private static double[] Direction(ExactGradient here, List<(double[] Step, double[] Change)> history, Workspace workspace)
    {
        var direction = here.Gradient.Clone();
        var weights = new double[history.Count];
        for (int k = history.Count - 1; k >= 0; k--)
        {
            weights[k] = Vectors.Dot(history[k].Step, direction.Values) / Vectors.Dot(history[k].Step, history[k].Change);
            Vectors.AddScaled(direction.Values, -weights[k], history[k].Change);
        }

        for (int agent = 0; agent < here.Spreads.Length; agent++)
        {
            using var scope = workspace.Scope();
            var block = workspace.Take(here.Curvatures[agent].Rows, here.Spreads[agent].Rows);
            block.CopyFrom(direction.Block(agent));
            Cholesky.Solve(FactorWithRidge(here.Curvatures[agent]), block);
            var turned = workspace.Transposed(block);
            Cholesky.Solve(FactorWithRidge(here.Spreads[agent]), turned);
            workspace.Transposed(turned).CopyTo(direction.Block(agent));
        }

        for (int k = 0; k < history.Count; k++)
        {
            double back = Vectors.Dot(history[k].Change, direction.Values) / Vectors.Dot(history[k].Step, history[k].Change);
            Vectors.AddScaled(direction.Values, weights[k] - back, history[k].Step);
        }

        return direction.Values;
    }
}
