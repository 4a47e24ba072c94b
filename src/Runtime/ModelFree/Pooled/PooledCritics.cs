using MalspiGen.Critics;
using MalspiGen.Identification;
using MalspiGen.Models;
using MalspiGen.Numerics;
using MalspiGen.Sampling;

namespace MalspiGen.Recipes.Pooled;

/// <summary>Every group's LSTDQ on all samples so far, each sample weighted by the inverse variance of its TD error.</summary>
internal sealed class PooledCritics
{
    private readonly CriticPlan plan;
    private readonly FittedModel fitted;
    private readonly PooledGroup[] groups;
    private readonly SampleWeights weights;
    private readonly Action<int, Workspace> addToGroup;
    private readonly Action<int, Workspace> evaluateGroup;
    private ModelVariant? withoutLags;
    private (Gain Gain, Rollout? Samples) current;

    public PooledCritics(CriticPlan plan, FittedModel fitted)
    {
        this.plan = plan;
        this.fitted = fitted;
        Terms = new(plan);
        var slab = new Slab(plan.Groups.Sum(group => (long)CriticMoments.Length(group)), plan.Groups.Length);
        groups = [.. plan.Groups.Select(group => new PooledGroup(group, slab))];
        weights = new(plan, fitted);
        addToGroup = (group, workspace) => groups[group].Add(current.Samples!, weights.NoiseMap(group), workspace);
        evaluateGroup = (group, workspace) =>
        {
            if (current.Samples is not null)
            {
                addToGroup(group, workspace);
            }

            using var scope = workspace.Scope();
            var gain = plan.Groups[group].Over.Restrict(current.Gain, workspace);
            groups[group].Evaluate(gain, weights.LeastError(group), Terms, workspace);
        };
    }

    /// <summary>What the last evaluation found.</summary>
    public NewtonTerms Terms { get; }

    /// <summary>The largest group whose LSTDQ system was short of rank, if any.</summary>
    public CriticGroup? ShortOfRank => plan.Groups.FirstOrDefault(group => groups[group.Index].IsShortOfRank);

    /// <summary>Takes samples that the model has had, with weights that suit the gain. They wait to be pooled.</summary>
    public void Add(Rollout samples, Gain gain)
    {
        Flush();
        current = (gain, samples);
        weights.Update(fitted.IsComplete ? ModelOnCriticStates() : null, gain);
    }

    /// <summary>Pools the samples that wait, if any do.</summary>
    public void Flush()
    {
        fitted.Pool.For(current.Samples is null ? 0 : groups.Length, addToGroup);
        current.Samples = null;
    }

    /// <summary>Pools and evaluates group by group, so that each one's moments come into the cache once.</summary>
    public void Evaluate(Gain gain)
    {
        current.Gain = gain;
        fitted.Pool.For(groups.Length, evaluateGroup);
        current.Samples = null;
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
                var stage = model.Stage(group.Over, critic.CostAgents, workspace);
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
}
