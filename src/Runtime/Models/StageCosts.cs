using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MalspiGen.Networks;

namespace MalspiGen.Models;

/// <summary>A weight on the product of two entries of z.</summary>
internal readonly record struct CostTerm(double Weight, int First, int Second);

/// <summary>Every agent's stage cost as a list of nonzero terms over the network's states and then its inputs.</summary>
internal sealed class StageCosts(Network network)
{
    private readonly List<CostTerm> terms = [];
    private readonly Subsystem everyone = Subsystem.Everyone(network);
    private readonly int[] ends = new int[network.AgentCount];
    private int[] positions = [];

    public ReadOnlySpan<CostTerm> Terms => CollectionsMarshal.AsSpan(terms);

    public void Load(LinearModel model)
    {
        terms.Clear();
        for (int agent = 0; agent < ends.Length; agent++)
        {
            Load(model, agent);
            ends[agent] = terms.Count;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate(ReadOnlySpan<double> z, Span<double> costs)
    {
        ref double values = ref MemoryMarshal.GetReference(z[..(network.StateCount + network.InputCount)]);
        ref var all = ref MemoryMarshal.GetReference(Terms);
        nint at = 0;
        for (int agent = 0; agent < ends.Length; agent++)
        {
            double sum = 0;
            for (nint end = ends[agent]; at < end; at++)
            {
                ref readonly var term = ref Unsafe.Add(ref all, at);
                sum += term.Weight * Unsafe.Add(ref values, (uint)term.First) * Unsafe.Add(ref values, (uint)term.Second);
            }

            costs[agent] = sum;
        }
    }

    private void Load(LinearModel model, int agent)
    {
        var form = model.Costs.Forms[agent];
        positions = positions.Length < form.Rows ? new int[form.Rows] : positions;
        model.WriteCostPositions(everyone, agent, positions);
        for (int a = 0; a < form.Rows; a++)
        {
            for (int b = a; b < form.Rows; b++)
            {
                if (form[a, b] != 0)
                {
                    terms.Add(new(a == b ? form[a, b] : 2 * form[a, b], positions[a], positions[b]));
                }
            }
        }

        for (int k = 0; k < model.ExtraCount(agent); k++)
        {
            terms.Add(model.Extra(everyone, agent, k));
        }
    }
}
