using System.Runtime.CompilerServices;
using MalspiGen.Critics;
using MalspiGen.Numerics;
using MalspiGen.Sampling;
using MalspiGen.Scheduling;

namespace MalspiGen.Recipes.Paper;

/// <summary>Algorithm 1 of the paper: LSTDQ on the latest rollout, a floor on the eigenvalues, and a gradient step.</summary>
internal sealed class PaperLearner : ILearner
{
    private readonly CriticPlan plan;
    private readonly LearningSettings settings;
    private readonly WorkerPool pool;
    private readonly GroupEstimator[] estimators;
    private readonly UseTable gradients;
    private readonly Action<int, Workspace> solveGroup;
    private readonly Action<int, Workspace> differentiateCritic;

    // Groups with a member that observes an outsider, which only Hops can cause.
    private readonly bool[] isOpen;
    private Rollout rollout = null!;
    private Matrix policyInputs;

    public PaperLearner(CriticPlan plan, LearningSettings settings, Gain initial, IReadOnlyList<double> noise, WorkerPool pool)
    {
        this.plan = plan;
        this.settings = settings;
        this.pool = pool;
        PlayGain = initial;
        Gain = initial.Clone();
        estimators = [.. plan.Groups.Select(group => new GroupEstimator(group, noise))];
        isOpen =
        [
            .. plan.Groups.Select(group => group.Over.Agents.Any(agent => !group.Over.Contains(plan.Network.Observed(agent)))),
        ];
        gradients = new UseTable(plan, user => Gain.Block(user).Length);
        solveGroup = (group, workspace) => estimators[group].Solve(rollout, Gain, workspace);
        differentiateCritic = (critic, workspace) => Differentiate(plan.Critics[critic], workspace);
    }

    public Gain Gain { get; }

    public Gain PlayGain { get; }

    public ReadOnlySpan<double> StateLimits => [];

    private Network Network => plan.Network;

    public void Add(Rollout rollout) => this.rollout = rollout;

    public void Improve()
    {
        Evaluate(rollout);
        if (isOpen.Contains(true))
        {
            ComputePolicyInputs();
        }

        pool.For(plan.Critics.Length, differentiateCritic);
        for (int agent = 0; agent < Network.AgentCount; agent++)
        {
            using var scope = pool.Workspace.Scope();
            var gradient = pool.Workspace.Take(Gain.Block(agent).Length);
            gradients.Sum(agent, gradient);
            double length = settings.Step == StepRule.Fixed ? 1 : Math.Sqrt(Vectors.Dot(gradient, gradient));
            if (length != 0)
            {
                Vectors.AddScaled(Gain.Block(agent), -settings.EffectiveRate / length, gradient);
            }
        }
    }

    /// <summary>Runs LSTDQ for every critic, and takes no step.</summary>
    public void Evaluate(Rollout samples)
    {
        rollout = samples;
        pool.For(estimators.Length, solveGroup);
    }

    /// <summary>A critic's Q matrix before projection, after <see cref="Evaluate"/>.</summary>
    public Matrix Estimate(Critic critic)
    {
        using var scope = pool.Workspace.Scope();
        var over = critic.Group.Over;
        var q = new Matrix(over.Size, over.Size);
        estimators[critic.Group.Index].WriteQ(critic.Member, rollout, over.Restrict(Gain, pool.Workspace), q, pool.Workspace);
        return q;
    }

    public Conclusion Conclude(IReadOnlyList<Gain?> history)
    {
        List<string> notes = [];
        if (plan.Groups.Where(group => estimators[group.Index].WasUnderdetermined).ToList() is [var largest, ..] underdetermined)
        {
            notes.Add(
                $"{underdetermined.Sum(group => group.Critics.Count)} critic(s) are underdetermined: up to "
                    + $"{largest.Features} features from {rollout.Count} samples. They use the minimum-norm estimate."
            );
        }

        if (estimators.Any(estimator => estimator.LostRank))
        {
            notes.Add(
                "Some critics' samples were linearly dependent, so they use the minimum-norm estimate. "
                    + "More exploration would help."
            );
        }

        return new(Gain, LearningOutcome.Completed, notes);
    }

    /// <summary>Writes 2 E[J_i Q [x; K x] x_Oᵀ] for each user i.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Differentiate(Critic critic, Workspace workspace)
    {
        if (critic.Users.Count == 0)
        {
            return;
        }

        using var scope = workspace.Scope();
        var over = critic.Group.Over;
        var estimator = estimators[critic.Group.Index];
        Matrix gain = over.Restrict(Gain, workspace);
        Matrix q = workspace.Take(over.Size, over.Size);
        var rows = workspace.Take(critic.UserInputs.Length, over.Size);
        estimator.WriteQ(critic.Member, rollout, gain, q, workspace);
        EigenvalueFloor.ProjectRows(q, settings.Floor, critic.UserInputs, rows, workspace);
        if (isOpen[critic.Group.Index])
        {
            DifferentiateFromSamples(critic, rows, workspace);
            return;
        }

        var slope = workspace.Take(1, over.States);
        int use = critic.FirstUse;
        int row = 0;
        foreach (int user in critic.Users)
        {
            var gradient = gradients[use++];
            for (int input = 0, at = 0; input < Network.Inputs(user); input++)
            {
                critic.Group.Kernel.Gradient(rows.Row(row++), gain.Storage, estimator.Covariance.Storage, slope.Storage);
                foreach (var tap in Network.Taps(user))
                {
                    foreach (double entry in slope.Row(0).Slice(over.StateOffset(tap.Agent) + tap.Start, tap.Length))
                    {
                        gradient[at++] = 2 * entry;
                    }
                }
            }
        }
    }

    // The critic's own covariance is not enough when K x or x_O involves states outside it.
    private void DifferentiateFromSamples(Critic critic, Matrix rows, Workspace workspace)
    {
        var over = critic.Group.Over;
        Matrix z = workspace.Take(over.Size, rollout.Count);
        Matrix slopes = workspace.Take(rows.Rows, rollout.Count);
        over.GatherSignals(rollout.States, policyInputs, 0, z);
        Products.Multiply(rows, z, slopes);
        int use = critic.FirstUse;
        int row = 0;
        foreach (int user in critic.Users)
        {
            var gradient = gradients[use++];
            for (int input = 0, at = 0; input < Network.Inputs(user); input++, row++)
            {
                foreach (var tap in Network.Taps(user))
                {
                    for (int k = 0; k < tap.Length; k++)
                    {
                        var observed = rollout.States.Row(Network.StateOffset(tap.Agent) + tap.Start + k);
                        gradient[at++] = 2 * Vectors.Dot(slopes.Row(row), observed) / rollout.Count;
                    }
                }
            }
        }
    }

    private void ComputePolicyInputs()
    {
        if (policyInputs.Columns != rollout.Count)
        {
            policyInputs = new Matrix(Network.InputCount, rollout.Count);
        }

        policyInputs.Clear();
        for (int agent = 0, row = 0, entry = 0; agent < Network.AgentCount; agent++)
        {
            for (int input = 0; input < Network.Inputs(agent); input++, row++)
            {
                foreach (var tap in Network.Taps(agent))
                {
                    for (int k = 0; k < tap.Length; k++)
                    {
                        Vectors.AddScaled(
                            policyInputs.Row(row),
                            Gain.Values[entry++],
                            rollout.States.Row(Network.StateOffset(tap.Agent) + tap.Start + k)
                        );
                    }
                }
            }
        }
    }
}
