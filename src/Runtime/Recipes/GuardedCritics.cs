using System.Runtime.CompilerServices;
using MalspiGen.Critics;
using MalspiGen.Identification;
using MalspiGen.Models;
using MalspiGen.Numerics;
using MalspiGen.Sampling;
using MalspiGen.Scheduling;

namespace MalspiGen.Recipes;

/// <summary>Evaluates a gain on every critic's set: exactly on the fitted model, and for the pooled recipe by LSTDQ too.</summary>
internal sealed class GuardedCritics
{
    private readonly CriticPlan plan;
    private readonly FittedModel fitted;
    private readonly WorkerPool pool;
    private readonly PooledCritics[]? pooled;
    private readonly Action<int, Workspace> visitGroup;
    private (Gain Gain, Rollout? Samples, bool Evaluate) task;

    public GuardedCritics(CriticPlan plan, Recipe recipe, FittedModel fitted, WorkerPool pool)
    {
        (this.plan, this.fitted, this.pool, FromModel) = (plan, fitted, pool, new NewtonTerms(plan));
        if (recipe == Recipe.Pooled)
        {
            (pooled, FromSamples) = ([.. plan.Groups.Select(group => new PooledCritics(group))], new NewtonTerms(plan));
        }

        Spreads =
        [
            .. Enumerable
                .Range(0, plan.Network.AgentCount)
                .Select(plan.Network.ObservedCount)
                .Select(size => new Matrix(size, size)),
        ];
        visitGroup = (group, workspace) => Visit(plan.Groups[group], workspace);
    }

    public NewtonTerms FromModel { get; }

    /// <summary>Null for the identified recipe.</summary>
    public NewtonTerms? FromSamples { get; }

    /// <summary>Each agent's Σ_O under the fitted model.</summary>
    public Matrix[] Spreads { get; }

    /// <summary>The largest group whose LSTDQ system was short of rank, if any.</summary>
    public CriticGroup? ShortOfRank => plan.Groups.FirstOrDefault(group => pooled?[group.Index].IsShortOfRank == true);

    /// <summary>Pools new samples, evaluates the gain, or both in one pass.</summary>
    public void Update(Gain gain, Rollout? samples, bool evaluate)
    {
        task = (gain, pooled is null ? null : samples, evaluate);
        if (evaluate || task.Samples is not null)
        {
            pool.For(plan.Groups.Length, visitGroup);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Visit(CriticGroup group, Workspace workspace)
    {
        using var scope = workspace.Scope();
        var loop = new LocalLoop(fitted.Model, group.Over, task.Gain, workspace);
        var value = workspace.TakeZeros(group.Over.States, group.Over.States);
        bool isStable = fitted.IsComplete && TryEvaluateModel(group, loop, value, workspace);
        if (!isStable)
        {
            FromModel.MarkMissing(group);
        }

        if (pooled is null)
        {
            return;
        }

        var spread = workspace.TakeZeros(group.Over.States, group.Over.Size);
        double noise = isStable ? WriteTemporalDifferenceNoise(group, loop, value, spread, workspace) : 0;
        if (task.Samples is { } samples)
        {
            pooled[group.Index].Add(samples, noise > 0 ? spread : StateScales(group, spread), workspace);
        }

        if (task.Evaluate)
        {
            pooled[group.Index].Evaluate(loop.Gain, noise, FromSamples!, workspace);
        }
    }

    /// <summary>Records the model's terms, and writes the mean of the critics' P to <paramref name="meanValue"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryEvaluateModel(CriticGroup group, LocalLoop loop, Matrix meanValue, Workspace workspace)
    {
        if (!loop.TryCovariance(out var covariance))
        {
            return false;
        }

        foreach (var critic in group.Critics)
        {
            using var scope = workspace.Scope();
            var stage = fitted.Model.Stage(group.Over, critic.Payers, workspace);
            loop.TryValue(stage, out var value);
            meanValue.Add(value, 1.0 / group.Critics.Count);
            FromModel.Record(critic, loop.Q(stage, value), loop.Gain, covariance, errors: [], workspace);
            foreach (int user in critic.Users)
            {
                if (plan.CriticOf(user) == critic)
                {
                    group.Over.ObservedBlock(covariance, user, workspace).CopyTo(Spreads[user]);
                }
            }
        }

        return true;
    }

    /// <summary>
    /// The TD error at z has variance 2 tr((PW)²) + 4 |√W P [A B] z|². Returns the root of the first term, and writes the matrix that
    /// gives the second as a multiple of the first. Weighting by the inverse variance is what makes the regression efficient.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double WriteTemporalDifferenceNoise(
        CriticGroup group,
        LocalLoop loop,
        Matrix value,
        Matrix spread,
        Workspace workspace
    )
    {
        var variances = fitted.Model.Noise(group.Over, workspace);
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

    /// <summary>Until there is a stable model, samples count for less as their states are larger than usual.</summary>
    private Matrix StateScales(CriticGroup group, Matrix spread)
    {
        spread.Clear();
        int row = 0;
        foreach (int agent in group.Over.Agents)
        {
            for (int state = 0; state < plan.Network.States(agent); state++, row++)
            {
                double power = fitted[agent].StatePower(state);
                spread[row, row] = power > 0 ? Math.Sqrt(10 / power / spread.Rows) : 0;
            }
        }

        return spread;
    }
}
