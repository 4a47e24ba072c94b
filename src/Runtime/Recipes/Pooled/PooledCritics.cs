using System.Runtime.CompilerServices;
using MalspiGen.Critics;
using MalspiGen.Identification;
using MalspiGen.Models;
using MalspiGen.Numerics;
using MalspiGen.Sampling;

namespace MalspiGen.Recipes.Pooled;

/// <summary>Every group's LSTDQ on all samples so far, each sample weighted by the inverse variance of its TD error.</summary>
internal sealed class PooledCritics
{
    // A set that is cut by Hops can be unstable on its own. Its weights then come from a damped copy.
    private const double DampingStep = 0.9,
        LeastDamping = 0.01;

    private readonly CriticPlan plan;
    private readonly FittedModel fitted;
    private readonly PooledGroup[] groups;

    // For each group, the standard deviation of the TD error of a sample of weight 1.
    private readonly double[] noises;
    private readonly Action<int, Workspace> addToGroup,
        evaluateGroup;
    private ModelVariant? withoutLags;
    private (Gain Gain, Rollout Samples, LinearModel? Model) current;

    public PooledCritics(CriticPlan plan, FittedModel fitted)
    {
        this.plan = plan;
        this.fitted = fitted;
        Terms = new(plan);
        groups = [.. plan.Groups.Select(group => new PooledGroup(group))];
        noises = new double[groups.Length];
        addToGroup = (group, workspace) => Add(plan.Groups[group], workspace);
        evaluateGroup = (group, workspace) =>
        {
            using var scope = workspace.Scope();
            groups[group].Evaluate(plan.Groups[group].Over.Restrict(current.Gain, workspace), noises[group], Terms, workspace);
        };
    }

    /// <summary>What the last evaluation found.</summary>
    public NewtonTerms Terms { get; }

    /// <summary>The largest group whose LSTDQ system was short of rank, if any.</summary>
    public CriticGroup? ShortOfRank => plan.Groups.FirstOrDefault(group => groups[group.Index].IsShortOfRank);

    /// <summary>Pools samples that the model has had, with weights that suit the gain.</summary>
    public void Add(Rollout samples, Gain gain)
    {
        current = (gain, samples, fitted.IsComplete ? ModelOnCriticStates() : null);
        fitted.Pool.For(groups.Length, addToGroup);
    }

    public void Evaluate(Gain gain)
    {
        current.Gain = gain;
        fitted.Pool.For(groups.Length, evaluateGroup);
    }

    /// <summary>The terms that the critics would give without any noise: those of the fitted model, cut to their sets.</summary>
    public NewtonTerms NoiselessTerms(Gain gain)
    {
        var terms = new NewtonTerms(plan);
        var model = ModelOnCriticStates();
        fitted.Pool.For(groups.Length, (index, workspace) =>
        {
            var group = plan.Groups[index];
            foreach (var critic in group.Critics)
            {
                using var scope = workspace.Scope();
                var loop = new LocalLoop(model, group.Over, gain, workspace);
                var stage = model.Stage(group.Over, critic.Payers, workspace);
                if (!loop.TrySolve(stage, out var covariance, out var value))
                {
                    terms.MarkMissing(group);
                    return;
                }

                terms.Record(critic, loop.Q(stage, value), loop.Gain, covariance, errors: [], workspace);
            }
        });
        return terms;
    }

    /// <summary>A model with lags has states that no critic has, so the fit without them stands in.</summary>
    private LinearModel ModelOnCriticStates() =>
        fitted.Best.Linear.Network == plan.Network ? fitted.Best.Linear : (withoutLags ??= new(fitted, _ => 0)).Whole().Linear;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(CriticGroup group, Workspace workspace)
    {
        using var scope = workspace.Scope();
        var spread = workspace.TakeZeros(group.Over.States, group.Over.Size);
        double noise = 0;
        for (var model = current.Model; model?.Damping > LeastDamping; model = model.Damped(DampingStep))
        {
            using var inner = workspace.Scope();
            var loop = new LocalLoop(model, group.Over, current.Gain, workspace);
            var stage = workspace.TakeZeros(group.Over.Size, group.Over.Size);
            foreach (var critic in group.Critics)
            {
                using var innermost = workspace.Scope();
                stage.Add(model.Stage(group.Over, critic.Payers, workspace), 1.0 / group.Critics.Count);
            }

            if (loop.TryValue(stage, out var value))
            {
                noise = WriteTemporalDifferenceNoise(model.Noise(group.Over, workspace), loop, value, spread);
                break;
            }
        }

        noises[group.Index] = noise;
        groups[group.Index].Add(current.Samples, noise > 0 ? spread : StateScales(group, spread), workspace);
    }

    /// <summary>
    /// The TD error at z has variance 2 tr((PW)²) + 4 |√W P [A B] z|². Returns the root of the first term, and writes the matrix
    /// that gives the second as a multiple of the first. Weighting by the inverse variance is what makes the regression
    /// efficient.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double WriteTemporalDifferenceNoise(Matrix variances, LocalLoop loop, Matrix value, Matrix spread)
    {
        double square = 0;
        for (int a = 0; a < value.Rows; a++)
        {
            for (int b = 0; b < value.Rows; b++)
            {
                square += 2 * value[a, b] * value[a, b] * variances[a, a] * variances[b, b];
            }
        }

        Products.Multiply(value, loop.Dynamics, spread);
        for (int a = 0; a < value.Rows; a++)
        {
            Vectors.Scale(spread.Row(a), 2 * Math.Sqrt(variances[a, a] / square));
        }

        return Math.Sqrt(square);
    }

    /// <summary>Until there is a model, samples count for less as their states are larger than usual.</summary>
    private Matrix StateScales(CriticGroup group, Matrix spread)
    {
        spread.Clear();
        foreach (int agent in group.Over.Agents)
        {
            for (int state = 0; state < fitted.Network.States(agent); state++)
            {
                int row = group.Over.StateOffset(agent) + state;
                double power = fitted.StateVariance(agent, state);
                spread[row, row] = power > 0 ? Math.Sqrt(10 / power / spread.Rows) : 0;
            }
        }

        return spread;
    }
}
