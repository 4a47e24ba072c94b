using MalspiGen.ModelFree.Critics;
using MalspiGen.Numerics;
using MalspiGen.Sampling;

namespace MalspiGen.ModelFree.Paper;

/// <summary>
/// The slopes of critics with a member that observes an outsider, which only Hops can cause. There K x involves states beyond
/// the critic's own covariance, so the mean is taken over the samples.
/// </summary>
internal sealed class OpenSets
{
    private readonly Network network;
    private readonly bool[] isOpen;
    private readonly bool isAnyOpen;
    private Matrix policyInputs;

    public OpenSets(CriticPlan plan)
    {
        network = plan.Network;
        isOpen = [.. plan.Groups.Select(group => group.Over.Agents.Any(agent => !group.Over.Contains(network.Observed(agent))))];
        isAnyOpen = isOpen.Contains(true);
    }

    public bool Contains(CriticGroup group) => isOpen[group.Index];

    /// <summary>Works out u = K x for each sample, if any set needs it.</summary>
    public void ApplyPolicy(Gain gain, Rollout rollout)
    {
        if (!isAnyOpen)
        {
            return;
        }

        if (policyInputs.Columns != rollout.Count)
        {
            policyInputs = new Matrix(network.InputCount, rollout.Count);
        }

        policyInputs.Clear();
        for (int agent = 0, row = 0, entry = 0; agent < network.AgentCount; agent++)
        {
            for (int input = 0; input < network.Inputs(agent); input++, row++)
            {
                foreach (var tap in network.Taps(agent))
                {
                    for (int k = 0; k < tap.Length; k++)
                    {
                        var observed = rollout.States.Row(network.StateOffset(tap.Agent) + tap.Start + k);
                        Vectors.AddScaled(policyInputs.Row(row), gain.Values[entry++], observed);
                    }
                }
            }
        }
    }

    /// <summary>Writes 2 E[J Q [x; K x] xᵀ], over every state that the term's users see.</summary>
    public void WriteSlopes(GradientTerm term, Matrix inputRows, Rollout rollout, Matrix slopes, Workspace workspace)
    {
        var z = workspace.Take(term.Group.Over.Size, rollout.Count);
        var seen = workspace.Take(term.Seen.States, rollout.Count);
        var bySample = workspace.TakeZeros(inputRows.Rows, rollout.Count);
        term.Group.Over.GatherSignals(rollout.States, policyInputs, 0, z);
        term.Seen.GatherStates(rollout.States, 0, seen);
        Products.MultiplyAdd(inputRows, z, bySample, 2.0 / rollout.Count);
        slopes.Clear();
        RowProducts.Add(bySample, seen, slopes);
    }
}
