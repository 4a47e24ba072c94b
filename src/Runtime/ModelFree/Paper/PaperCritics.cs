using System.Runtime.CompilerServices;
using MalspiGen.Extending;
using MalspiGen.Learners;
using MalspiGen.ModelFree.Critics;
using MalspiGen.Numerics;
using MalspiGen.Sampling;
using MalspiGen.Scheduling;

namespace MalspiGen.ModelFree.Paper;

/// <summary>The paper's critics for one architecture: LSTDQ on one batch of samples, the projection and the gradient.</summary>
internal sealed class PaperCritics : Extending.Critics
{
    private readonly CriticPlan plan;
    private readonly WorkerPool pool;
    private readonly GroupEstimator[] estimators;
    private readonly SlopeTable slopes;
    private readonly OpenSets openSets;
    private readonly Gain evaluated;
    private readonly GainBlocks gradient;
    private readonly Action<int, Workspace> evaluate;
    private readonly Action<int, Workspace> differentiate;
    private Rollout? rollout;
    private double? floor;
    private int sampleCount;
    private bool hasSlopes;

    public PaperCritics(CriticPlan plan, IReadOnlyList<double> noise, WorkerPool pool)
    {
        this.plan = plan;
        this.pool = pool;
        estimators = [.. plan.Groups.Select(group => new GroupEstimator(group, noise, plan.Groups.Length == 1 ? pool : null))];
        slopes = new(plan);
        openSets = new(plan);
        evaluated = new(plan.Network);
        gradient = new(evaluated);
        evaluate = (group, workspace) => estimators[group].Solve(Rollout, evaluated, workspace);
        differentiate = (term, workspace) => Differentiate(plan.Terms[term], workspace);
    }

    /// <summary>Whether there is an estimate that <see cref="Forget"/> has not dropped.</summary>
    public bool HasEstimate => rollout is not null;

    private Rollout Rollout => rollout ?? throw new InvalidOperationException("Call Evaluate first, in each iteration.");

    public override void Evaluate(GainBlocks gain, Samples samples)
    {
        ArgumentNullException.ThrowIfNull(gain);
        ArgumentNullException.ThrowIfNull(samples);
        Evaluate(gain.Gain, ((RolloutSamples)samples).Rollout);
    }

    /// <summary>Runs LSTDQ for every critic. Those over one set share a solve.</summary>
    public void Evaluate(Gain gain, Rollout data)
    {
        gain.CopyTo(evaluated);
        rollout = data;
        sampleCount = data.Count;
        hasSlopes = false;
        pool.For(estimators.Length, evaluate);
    }

    /// <summary>Drops the estimate, which rests on samples that are about to be overwritten.</summary>
    public void Forget() => rollout = null;

    public override IReadOnlyList<int> Over(int agent) => [.. plan.CriticOf(agent).Group.Over.Agents];

    public override double[][] QMatrix(int agent) => Estimate(plan.CriticOf(agent)).ToArrays();

    /// <summary>A critic's Q matrix before projection.</summary>
    public Matrix Estimate(Critic critic)
    {
        using var scope = pool.Workspace.Scope();
        var over = critic.Group.Over;
        var q = new Matrix(over.Size, over.Size);
        var gain = over.Restrict(evaluated, pool.Workspace);
        estimators[critic.Group.Index].WriteQ(critic.Member, Rollout, gain, q, pool.Workspace);
        return q;
    }

    public override GainBlocks Gradient(double? floor = null)
    {
        this.floor = floor;
        openSets.ApplyPolicy(evaluated, Rollout);
        pool.For(plan.Terms.Length, differentiate);
        hasSlopes = true;
        SummedSlopes(gradient.Gain);
        return gradient;
    }

    /// <summary>The last gradient again, whatever the learner has done to its copy.</summary>
    public Gain? TraceGradient() => hasSlopes ? SummedSlopes(new(plan.Network)) : null;

    public CriticTrace[] TraceCritics() =>
        [
            .. from agent in Enumerable.Range(0, plan.Network.AgentCount)
            select new CriticTrace(agent, Over(agent), [.. plan.CriticOf(agent).CostAgents], QMatrix(agent)),
        ];

    public IEnumerable<Finding> Findings()
    {
        if (plan.Groups.Where(group => estimators[group.Index].WasUnderdetermined).ToList() is [var largest, ..] groups)
        {
            yield return new Underdetermined(groups.Sum(group => group.Critics.Count), largest.Features, sampleCount);
        }

        if (estimators.Any(estimator => estimator.LostRank))
        {
            yield return new DependentSamples();
        }
    }

    private Gain SummedSlopes(Gain sum)
    {
        for (int agent = 0; agent < plan.Network.AgentCount; agent++)
        {
            slopes.Sum(agent, sum.Block(agent));
        }

        return sum;
    }

    /// <summary>Projects each critic of a term, and writes the slopes 2 E[J Q [x; K x] xᵀ] of their sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Differentiate(GradientTerm term, Workspace workspace)
    {
        if (term.Users.Length == 0)
        {
            return;
        }

        using var scope = workspace.Scope();
        var group = term.Group;
        var estimator = estimators[group.Index];
        var gain = group.Over.Restrict(evaluated, workspace);
        var q = workspace.Take(group.Over.Size, group.Over.Size);
        var projected = workspace.Take(term.UserInputs.Length, group.Over.Size);
        var inputRows = workspace.TakeZeros(term.UserInputs.Length, group.Over.Size);
        foreach (var critic in term.Critics)
        {
            estimator.WriteQ(critic.Member, Rollout, gain, q, workspace);
            if (floor is { } least)
            {
                EigenvalueFloor.ProjectRows(q, least, term.UserInputs, projected, workspace);
            }

            for (int row = 0; row < inputRows.Rows; row++)
            {
                Vectors.AddScaled(inputRows.Row(row), 1, floor is null ? q.Row(term.UserInputs[row]) : projected.Row(row));
            }
        }

        if (openSets.Contains(group))
        {
            openSets.WriteSlopes(term, inputRows, Rollout, slopes[term], workspace);
        }
        else
        {
            group.Kernel.WriteSlopes(inputRows, gain, estimator.Covariance, slopes[term], workspace);
        }
    }
}
