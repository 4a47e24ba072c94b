using System.Runtime.InteropServices;
using MalspiGen.CompilerServices;
using MalspiGen.Networks;
using MalspiGen.Numerics;
using MalspiGen.Sampling;

namespace MalspiGen.ModelFree.Critics;

/// <summary>Critics over one set of agents. They share one linear system, and differ only in its right-hand side.</summary>
internal sealed class CriticGroup(Subsystem over, LstdqKernel kernel)
{
    public int Index { get; set; }

    public Subsystem Over { get; } = over;

    public LstdqKernel Kernel { get; } = kernel;

    public List<Critic> Critics { get; } = [];

    /// <summary>The gradient terms that its critics make up.</summary>
    public List<GradientTerm> Terms { get; } = [];

    /// <summary>The number of quadratic features, d.</summary>
    public long Features => Monomials.LongCount(Over.Size);

    /// <summary>Copies the rows of z and then of the next state, from sample <paramref name="first"/> on.</summary>
    public void Gather(Rollout rollout, int first, Matrix signals)
    {
        Over.GatherSignals(rollout.States, rollout.Inputs, first, signals);
        Over.GatherStates(rollout.NextStates, first, signals.RowRange(Over.Size, Over.States));
    }

    /// <summary>Writes a row for each critic: the summed cost that it predicts.</summary>
    public void GatherCosts(Rollout rollout, int first, Matrix costs)
    {
        foreach (var critic in Critics)
        {
            var sum = costs.Row(critic.Member);
            rollout.Costs.Row(critic.CostAgents[0]).Slice(first, sum.Length).CopyTo(sum);
            foreach (int costAgent in CollectionsMarshal.AsSpan(critic.CostAgents)[1..])
            {
                Vectors.AddScaled(sum, 1, rollout.Costs.Row(costAgent)[first..]);
            }
        }
    }
}
