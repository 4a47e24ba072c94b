using System.Numerics.Tensors;
using MalspiGen.Learners;
using MalspiGen.ModelFree.Critics;
using MalspiGen.Numerics;
using MalspiGen.Sampling;
using MalspiGen.Scheduling;

namespace MalspiGen.ModelFree.Pooled;

/// <summary>
/// The pooled recipe: MALSPI on every sample so far, with no model. One call of <see cref="Improve"/> is one iteration.
/// </summary>
/// <remarks>
/// <code>
/// 1. Roll out T samples under the current gain, and add them to the moments, weighted by the last Q.
/// 2. Evaluate:  Q_j by LSTDQ on the moments, with its standard errors      for each critic j, when a solve is due
/// 3. Improve:   K_i ← K_i + a damped Newton step, shrunk by those errors   within a trust region
/// 4. Steer the exploration by the input blocks of Q.
/// 5. If the new gain measures clearly worse than the best so far, go back toward that one. If clearly better, take longer steps.
/// </code>
/// </remarks>
internal sealed class PooledLearner : IGuardedLearner
{
    // An iteration may change an input by this share of its RMS, so the next rollout stays near the data behind it.
    private const double WidestRadius = 0.3;
    private const double RadiusGrowth = 1.1;
    private const double RadiusShrinkage = 0.7;

    // While an agent's critics keep finding it unstable, the gain that it goes back to moves this share of the way to the start.
    // A log has no new samples to overturn their verdict on that gain, so there it stays.
    private const double FurtherBack = 0.25;

    // Critics are mostly noise when their errors are expected to cost this share.
    private const double NoisyShare = 0.05;

    private readonly CriticPlan plan;
    private readonly WorkerPool pool;
    private readonly CriticExploration? exploration;
    private readonly bool isLive;
    private readonly Gain start;
    private readonly Gain previous;
    private readonly Gain bestGain;
    private readonly NewtonStep newton;
    private readonly double[] radii;
    private readonly double[] noiseCosts;
    private readonly SolveSchedule schedule;
    private readonly Action<int, Workspace> step;
    private PooledCritics critics;
    private Measurement? best;

    /// <param name="plan">The critics.</param>
    /// <param name="start">The gain to step from.</param>
    /// <param name="levels">The exploration of live data; null for a log.</param>
    /// <param name="pool">The threads.</param>
    /// <param name="isTraced">Whether <see cref="Estimates"/> will be asked for.</param>
    public PooledLearner(CriticPlan plan, Gain start, ExplorationLevels? levels, WorkerPool pool, bool isTraced = false)
    {
        this.plan = plan;
        this.pool = pool;
        this.start = start.Clone();
        Gain = start.Clone();
        previous = start.Clone();
        bestGain = start.Clone();
        newton = new(this.start, previous, Gain);
        isLive = levels is not null;
        critics = new(plan, pool, isLive) { Estimates = isTraced ? new Matrix[plan.Terms.Length] : null };
        exploration = levels is { AreChosen: true } ? new(plan.Network, levels) : null;
        radii = [.. Enumerable.Repeat(WidestRadius, plan.Network.AgentCount)];
        noiseCosts = new double[plan.Network.AgentCount];
        schedule = new(plan);
        step = Step;
    }

    public Gain Gain { get; }

    /// <summary>A log's iterations end when the gain settles, so any may be the last.</summary>
    public void Expect(int iterations) => schedule.IterationsLeft = isLive ? iterations : 0;

    public void Add(Rollout rollout)
    {
        critics.Add(rollout);
        exploration?.Add(rollout);
        if (isLive)
        {
            return;
        }

        // A log's next batch overwrites this one. Its weights need a Q, which is renewed whenever the samples have doubled.
        critics.Flush();
        if (critics.Samples >= 2 * schedule.SolvedAt)
        {
            Evaluate();
        }
    }

    public void Improve()
    {
        Evaluate();
        pool.For(plan.Network.AgentCount, step);
        Explore(hasStepped: true);
    }

    /// <summary>Steers the exploration and takes no step. Returns whether any level is still growing clearly.</summary>
    public bool Probe()
    {
        Evaluate();
        return Explore(hasStepped: false);
    }

    public void Observe(Measurement measurement)
    {
        if (best is null || measurement.Total <= best.Total)
        {
            if (best is not null && MeasuredEvidence.IsClearlyWorse(best, measurement))
            {
                Widen();
            }

            best = measurement;
            Gain.CopyTo(bestGain);
            exploration?.Observe(measurement);
        }
        else if (MeasuredEvidence.IsClearlyWorse(measurement, best, MeasuredEvidence.ErrorsAgainstBest))
        {
            Gain.Toward(bestGain, share: measurement.BlewUp ? 1 : 0.5).CopyTo(Gain);
            Retreat();
        }
    }

    public void Retreat()
    {
        schedule.Expire();
        Vectors.Scale(radii, 0.5);
        Gain.CopyTo(previous);
    }

    /// <summary>
    /// Starts again from a stabilizing gain. A log's samples are kept, and live ones, of an unstable loop, are not.
    /// </summary>
    public void Restart(Gain gain)
    {
        if (isLive && critics.Samples > 0)
        {
            critics = new(plan, pool, isLive) { Estimates = critics.Estimates };
        }

        schedule.Expire();
        exploration?.Restart();
        Array.ForEach([Gain, start, previous], gain.CopyTo);
        best = null;
    }

    public Estimates Estimates() => PooledTrace.Of(plan, critics, pool.Workspace);

    public IEnumerable<Finding> Findings()
    {
        if (AgentsWith(CriticStatus.TooFewSamples) is { } starved)
        {
            long features = plan.Groups[0].Features;
            yield return new Stall(
                starved,
                new TooFewSamples(features, critics.Samples, PooledCritics.SamplesForFeature * features)
            );
        }
        else if (AgentsWith(CriticStatus.Unstable) is { } doubtful)
        {
            yield return new Stall(doubtful, new UnstableOnCritics());
        }
        else if (NoiseShare() > NoisyShare)
        {
            yield return new NoisyCritics();
        }
    }

    public Finding Weakness() =>
        plan.Architecture != Architecture.Indirect ? new WastefulArchitecture(plan.Architecture)
        : NoiseShare() > NoisyShare ? new NoisyCritics()
        : TensorPrimitives.Min<double>(radii) < WidestRadius ? new ShortenedSteps()
        : plan.Network.IsApproximate && NoiseShare() <= NoisyShare ? new TruncatedCritics()
        : new NoisyCritics();

    private void Evaluate() => critics.Evaluate(Gain, schedule.Next(critics.Samples, critics.Advice));

    /// <summary>Returns whether any level is still growing clearly. If so, the next samples will outweigh those so far.</summary>
    private bool Explore(bool hasStepped)
    {
        bool isGrowing = exploration?.Update(critics.Advice, hasStepped, pool.Workspace) == true;
        if (isGrowing)
        {
            schedule.Expire();
        }

        return isGrowing;
    }

    private void Step(int agent, Workspace workspace)
    {
        var status = critics.Advice.StatusOf(agent);
        if (status == CriticStatus.Unstable)
        {
            StepBack(agent);
        }
        else if (status == CriticStatus.Ready && !Gain.Block(agent).IsEmpty)
        {
            (noiseCosts[agent], double change) = newton.Take(agent, critics.Advice, radii[agent], workspace);
            schedule.Moved(agent, change);
            radii[agent] = Math.Min(WidestRadius, RadiusGrowth * radii[agent]);
        }
    }

    /// <summary>Goes halfway to the last gain that the agent's critics could evaluate, which they may have misjudged.</summary>
    private void StepBack(int agent)
    {
        var block = Gain.Block(agent);
        var back = previous.Block(agent);
        var first = start.Block(agent);
        radii[agent] *= block.SequenceEqual(back) ? 1 : RadiusShrinkage;
        for (int entry = 0; entry < block.Length; entry++)
        {
            block[entry] += (back[entry] - block[entry]) / 2;
            back[entry] += isLive ? FurtherBack * (first[entry] - back[entry]) : 0;
        }
    }

    /// <summary>Undoes a retreat's shorter steps. In a large network, a few agents cause one and all the rest pay.</summary>
    private void Widen()
    {
        Vectors.Scale(radii, 2);
        TensorPrimitives.Min(radii, WidestRadius, radii);
    }

    /// <summary>The share of the cost that the critics' errors are expected to leave.</summary>
    private double NoiseShare() => Vectors.Sum(noiseCosts) / Math.Abs(critics.Advice.TotalCost());

    private SomeAgents? AgentsWith(CriticStatus status) =>
        SomeAgents.Marked(
            [.. Enumerable.Range(0, plan.Network.AgentCount).Select(agent => critics.Advice.StatusOf(agent) == status)]
        );
}
