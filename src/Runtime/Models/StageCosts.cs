using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MalspiGen.Numerics;

namespace MalspiGen.Models;

/// <summary>Every agent's stage cost as a list of nonzero terms over the network's states and then its inputs.</summary>
internal sealed class StageCosts(Network network)
{
    private readonly List<Term> terms = [];
    private readonly List<int> coordinates = [];
    private readonly int[] ends = new int[network.AgentCount];

    public ReadOnlySpan<Term> Terms => CollectionsMarshal.AsSpan(terms);

    public void Load(LinearModel model)
    {
        terms.Clear();
        for (int agent = 0; agent < ends.Length; agent++)
        {
            Load(agent, model.StateCosts[agent], inputs: false);
            Load(agent, model.InputCosts[agent], inputs: true);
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

    private void Load(int agent, Matrix weights, bool inputs)
    {
        coordinates.Clear();
        foreach (int member in network.Charged(agent))
        {
            for (int k = 0; k < (inputs ? network.Inputs(member) : network.States(member)); k++)
            {
                coordinates.Add(k + (inputs ? network.StateCount + network.InputOffset(member) : network.StateOffset(member)));
            }
        }

        for (int a = 0; a < weights.Rows; a++)
        {
            for (int b = a; b < weights.Rows; b++)
            {
                if (weights[a, b] != 0)
                {
                    terms.Add(new(a == b ? weights[a, b] : 2 * weights[a, b], coordinates[a], coordinates[b]));
                }
            }
        }
    }

    public readonly record struct Term(double Weight, int First, int Second);
}
