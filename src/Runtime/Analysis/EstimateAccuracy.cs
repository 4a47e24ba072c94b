using MalspiGen.Learning;
using MalspiGen.ModelFree.Critics;
using MalspiGen.ModelFree.Paper;
using MalspiGen.Networks;
using MalspiGen.Numerics;
using MalspiGen.Sampling;
using MalspiGen.Scheduling;

namespace MalspiGen.Analysis;

/// <summary>How far the paper's estimate of each Q̂_i, before projection, lies from the true one.</summary>
internal sealed class EstimateAccuracy
{
    // Under Hops the true Q̂_i spans the whole network, and there is one for each agent.
    private const int LargestApproximateNetwork = 200;

    private readonly (Subsystem Over, Matrix Q)[] truths;

    public EstimateAccuracy(Plant plant, Gain gain)
    {
        var network = plant.Network.Augmented;
        if (network.IsApproximate && network.StateCount > LargestApproximateNetwork)
        {
            throw new InvalidInputException(
                "With approximate sets the true Q spans the whole network, which is computed only up to "
                + $"{LargestApproximateNetwork} states."
            );
        }

        truths =
        [
            .. Enumerable
                .Range(0, network.AgentCount)
                .Select(agent =>
                {
                    var over = network.IsApproximate
                        ? Subsystem.Everyone(network)
                        : new Subsystem(network, network.DirectSet(agent));
                    return (over, ExactAnalysis.Q(plant, gain, over, [.. network.GradientSet(agent)]));
                }),
        ];
    }

    /// <summary>The mean over agents of ‖estimate − Q̂_i‖ / ‖Q̂_i‖, in Frobenius norm, from one rollout.</summary>
    public double Measure(PreparedRun run, int seed, CancellationToken cancellation)
    {
        var plan = run.Plan;
        var settings = run.Settings;
        using var pool = new WorkerPool(run.Threads, cancellation);
        var rollout = Rollout.ForTrajectory(plan.Network, settings.Samples);
        new Sampler(plan.Network, run.Simulate(), seed, cancellation, run.CreatePreprocessor()).Collect(
            settings.PlayGain ?? run.InitialGain,
            settings.Exploration,
            iteration: 1,
            limits: [],
            rollout
        );
        var critics = new PaperCritics(plan, run.Noise, pool);
        critics.Evaluate(run.InitialGain, rollout);

        Dictionary<Critic, Matrix> estimates = [];
        List<double> errors = [];
        foreach (var (agent, (over, truth)) in truths.Index().Where(entry => entry.Item.Q.MaxAbs() > 0))
        {
            bool indirect = settings.Architecture == Architecture.Indirect;
            var space = settings.Architecture == Architecture.Undecomposed ? plan.Groups[0].Over : over;
            var difference = new Matrix(space.Size, space.Size);
            Embed(truth, over, -1, difference, space);
            foreach (var critic in (indirect ? plan.Network.GradientSet(agent) : [agent]).Select(plan.CriticOf))
            {
                var estimate = estimates.TryGetValue(critic, out var known) ? known : critics.Estimate(critic);
                Embed(indirect ? estimates[critic] = estimate : estimate, critic.Group.Over, 1, difference, space);
            }

            errors.Add(Math.Sqrt(difference.Dot(difference) / truth.Dot(truth)));
        }

        return errors.DefaultIfEmpty().Average();
    }

    private static void Embed(Matrix q, Subsystem over, double sign, Matrix target, Subsystem space)
    {
        int[] positions = space.Coordinates(over.Agents);
        for (int i = 0; i < q.Rows; i++)
        {
            for (int j = 0; j < q.Rows; j++)
            {
                target[positions[i], positions[j]] += sign * q[i, j];
            }
        }
    }
}
