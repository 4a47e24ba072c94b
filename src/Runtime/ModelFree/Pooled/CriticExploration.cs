using System.Numerics.Tensors;
using MalspiGen.Learners;
using MalspiGen.Numerics;
using MalspiGen.Sampling;

namespace MalspiGen.ModelFree.Pooled;

/// <summary>Chooses each input's exploration from the critics and the measured costs.</summary>
/// <remarks>
/// Noise of variance σ² on an input adds σ² H to the cost, where H is its diagonal entry of Q. Together the levels double
/// the cost, and an input's share of that goes by the noise of its critics. While an input's H is lost in the noise its level
/// grows, for as long as the rollouts' cost leaves room.
/// </remarks>
internal sealed class CriticExploration(Network network, ExplorationLevels levels)
{
    // Levels grow toward where the exploration would add this many times the cost. One rollout cannot tell an addition below the
    // inverse of this from chance, so that is also the most that a level grows by.
    private const double MostAdded = 5;

    // When the exploration makes nearly all of a rollout's cost, the critics cannot tell the rest from this share of it.
    private const double LeastShare = 0.05;

    // Until the first step, the cost without exploration is that of these rollouts, whose levels are still tiny.
    private const int OpeningRollouts = 3;

    // Each agent's least stage cost so far stands for any constant in its costs, such as a simulator's reward for staying alive.
    private readonly double[] offsets = [.. Enumerable.Repeat(double.PositiveInfinity, network.AgentCount)];
    private double? measured;
    private double latest;
    private double opening;
    private int rollouts;

    public void Add(Rollout rollout)
    {
        latest = 0;
        for (int agent = 0; agent < offsets.Length; agent++)
        {
            offsets[agent] = Math.Min(offsets[agent], TensorPrimitives.Min(rollout.Costs.Row(agent)));
            latest += Vectors.Sum(rollout.Costs.Row(agent)) / rollout.Count;
        }

        rollouts++;
        opening += rollouts <= OpeningRollouts ? (latest - opening) / rollouts : 0;
    }

    /// <summary>Hears the best measurement so far, which has no exploration in it.</summary>
    public void Observe(Measurement best) => measured = best.BlewUp ? null : best.Cost * network.AgentCount;

    /// <summary>Forgets the costs under an earlier start.</summary>
    public void Restart() => (measured, opening, rollouts) = (null, 0, 0);

    /// <summary>Chooses the levels anew, and says whether any is still growing clearly.</summary>
    public bool Update(CriticAdvice advice, bool hasStepped, Workspace workspace)
    {
        double offset = Vectors.Sum(offsets);
        double exploring = latest - offset;
        double total = advice.TotalCost();
        double estimate = hasStepped && double.IsFinite(total) ? total : measured ?? opening;
        double cost = exploring > 0 ? Math.Clamp(estimate - offset, LeastShare * exploring, 2 * exploring) : 0;
        double growth = cost > 0 ? Math.Sqrt(MostAdded * cost / Math.Max(exploring - cost, cost / MostAdded)) : MostAdded;
        double allNoise = 0;
        for (int agent = 0; agent < network.AgentCount; agent++)
        {
            allNoise += network.Inputs(agent) * advice.NoiseScale(agent);
        }

        bool isGrowing = false;
        for (int agent = 0; agent < network.AgentCount; agent++)
        {
            using var scope = workspace.Scope();
            bool knowsNoise = allNoise > 0 && double.IsFinite(total);
            double share = knowsNoise ? cost * advice.NoiseScale(agent) / allNoise : cost / network.InputCount;
            bool isReady = advice.StatusOf(agent) == CriticStatus.Ready;
            var curvature = advice.Curvature(agent, workspace, out var variances);
            for (int k = 0, input = network.InputOffset(agent); k < curvature.Rows; k++, input++)
            {
                bool isKnown = isReady && curvature[k, k] > NewtonStep.ClearCurvature * Math.Sqrt(variances[k]);
                double wanted = isKnown ? Math.Sqrt(share / curvature[k, k]) : double.PositiveInfinity;
                isGrowing |= levels.Approach(input, Math.Min(wanted, growth * levels[input]));
            }
        }

        return isGrowing;
    }
}
