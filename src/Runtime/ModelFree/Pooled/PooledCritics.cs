using MalspiGen.ModelFree.Critics;
using MalspiGen.Numerics;
using MalspiGen.Sampling;
using MalspiGen.Scheduling;

namespace MalspiGen.ModelFree.Pooled;

/// <summary>Every group's LSTDQ on all samples so far.</summary>
internal sealed class PooledCritics
{
    /// <summary>An estimate takes this many samples for each feature. With fewer, its standard errors are unreliable.</summary>
    public const int SamplesForFeature = 2;

    // A solve takes the cube of the features, and at this many that is a second or so for each critic and iteration.
    private const int MostFeaturesFromMemory = 2500;

    private readonly CriticPlan plan;
    private readonly WorkerPool pool;
    private readonly PooledMoments[] moments;
    private readonly bool[] hasOwnerWithInputs;
    private readonly bool isLive;
    private readonly Action<int, Workspace> update;
    private Rollout? waiting;
    private Gain? evaluated;
    private bool[] isDue = [];

    /// <param name="plan">The critics.</param>
    /// <param name="pool">The threads.</param>
    /// <param name="isLive">Whether the gain and the exploration change from one rollout to the next.</param>
    public PooledCritics(CriticPlan plan, WorkerPool pool, bool isLive)
    {
        this.plan = plan;
        this.pool = pool;
        this.isLive = isLive;
        var slab = new Slab(plan.Groups.Sum(PooledMoments.Entries), 5L * plan.Groups.Length);
        moments = [.. plan.Groups.Select(group => new PooledMoments(group, slab))];
        hasOwnerWithInputs = new bool[plan.Groups.Length];
        for (int agent = 0; agent < plan.Network.AgentCount; agent++)
        {
            hasOwnerWithInputs[plan.CriticOf(agent).Group.Index] |= plan.Network.Inputs(agent) > 0;
        }

        Advice = new(plan);
        update = Update;
    }

    /// <summary>What the last evaluation found.</summary>
    public CriticAdvice Advice { get; }

    /// <summary>If not null, gets each term's Q matrix, for a trace.</summary>
    public Matrix[]? Estimates { get; init; }

    public long Samples { get; private set; }

    /// <summary>Throws if what controllers remember makes up most of a critic, and makes it too large to solve.</summary>
    public static void RequireShortMemory(CriticPlan plan)
    {
        foreach (var group in plan.Groups.TakeWhile(group => group.Features > MostFeaturesFromMemory))
        {
            int remembered = group.Over.States - plan.Network.Declared.StatesOf(group.Over.Agents);
            if (2 * remembered > group.Over.Size)
            {
                throw new InvalidInputException(
                    $"The controllers' memory adds {remembered} states to a critic, which gives it {group.Features} features. "
                        + $"With such a memory the pooled recipe allows {MostFeaturesFromMemory}. Lower PastStates or "
                        + "PastInputs, or use the identified recipe."
                );
            }
        }
    }

    /// <summary>Takes samples, which must stay as they are until the next call of any method here.</summary>
    public void Add(Rollout rollout)
    {
        Flush();
        waiting = rollout;
        Samples += rollout.Count;
    }

    /// <summary>Pools the samples that wait, if any do.</summary>
    public void Flush()
    {
        evaluated = null;
        pool.For(waiting is null ? 0 : moments.Length, update);
        waiting = null;
    }

    /// <summary>Pools and evaluates group by group, so that each one's moments come into the cache once.</summary>
    /// <param name="gain">K.</param>
    /// <param name="isDue">For each group, whether to solve it. Any other gives the slopes of its last Q.</param>
    public void Evaluate(Gain gain, bool[] isDue)
    {
        evaluated = gain;
        this.isDue = isDue;
        pool.For(moments.Length, update);
        waiting = null;
    }

    private void Update(int index, Workspace workspace)
    {
        if (waiting is not null)
        {
            moments[index].Add(waiting, isLive, workspace);
        }

        if (evaluated is null)
        {
            return;
        }

        using var scope = workspace.Scope();
        var group = plan.Groups[index];
        var local = group.Over.Restrict(evaluated, workspace);
        if (isDue[index])
        {
            Advice.Statuses[index] = Solve(group, local, workspace);
        }

        if (Advice.Statuses[index] == CriticStatus.Ready)
        {
            Advice.WriteSlopes(group, local, workspace);
        }
    }

    private CriticStatus Solve(CriticGroup group, Matrix local, Workspace workspace)
    {
        var own = moments[group.Index];
        if (!own.HasCost && !hasOwnerWithInputs[group.Index])
        {
            // Its Q is zero, as for a delay line that is an agent of its own, and nobody needs its covariance.
            return CriticStatus.Ready;
        }

        if (own.Count <= SamplesForFeature * group.Features)
        {
            return CriticStatus.TooFewSamples;
        }

        using var scope = workspace.Scope();
        var signals = own.SignalCovariance(workspace);
        var measured = new Whitening(signals.Block(0, 0, local.Columns, local.Columns), workspace);
        var estimate = new PooledEstimate(group, own, local, measured, workspace);
        var errors = new PooledErrors(group, own, estimate, workspace);
        if (!estimate.TrySolve() || (own.HasCost && !estimate.IsStable()))
        {
            // Weights from a wrong Q can shut out every new sample, and so keep the estimate from ever recovering.
            own.HasWeights = false;
            return CriticStatus.Unstable;
        }

        var covariance = estimate.StationaryCovariance();
        var totalQ = workspace.TakeZeros(signals.Rows, signals.Rows);
        var errorVariances = workspace.Take(group.Critics.Count);
        double totalCost = 0;
        foreach (var term in group.Terms)
        {
            using var termScope = workspace.Scope();
            var critic = term.Critics[0];
            var q = estimate.Q(critic);
            Estimates?[term.Index] = q.Clone();
            double averageCost = estimate.AverageCost(critic);
            Advice.Record(term, q, averageCost);
            errorVariances[critic.Member] = errors.ErrorVariance(critic, ClosedLoop.Congruence(q, local, workspace));
            totalQ.Add(q);
            totalCost += averageCost;
        }

        Advice.RecordSpread(group, covariance, signals);
        Advice.RecordErrors(group, errors.UnitVariances(local, new(covariance, workspace)), errorVariances);
        SampleWeights.Write(totalQ, totalCost, signals, own.WeightForm, workspace);
        own.HasWeights = true;
        return CriticStatus.Ready;
    }
}
