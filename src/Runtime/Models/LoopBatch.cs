using MalspiGen.CompilerServices;
using MalspiGen.Networks;

namespace MalspiGen.Models;

/// <summary>Subsystems of one shape that share the vector lanes; or, without kernels, a single one.</summary>
/// <param name="Members">Their positions in the list that was dealt out.</param>
/// <param name="OverStates">Products as deep as their number of states.</param>
/// <param name="OverInputs">Products as deep as their number of inputs.</param>
internal sealed record LoopBatch(int[] Members, ProductKernel? OverStates = null, ProductKernel? OverInputs = null)
{
    // With fewer lanes in use, the general code is as fast.
    private const int FewestMembers = 3;

    public static int Lanes => Simd.Width / 64;

    /// <summary>Deals subsystems out, in an order that depends on nothing else.</summary>
    public static LoopBatch[] Deal(IEnumerable<Subsystem> subsystems, KernelTables kernels)
    {
        List<LoopBatch> batches = [];
        foreach (var shape in subsystems.Index().GroupBy(entry => (entry.Item.States, entry.Item.Inputs), entry => entry.Index))
        {
            var overStates = kernels.ProductFor(shape.Key.States);
            var overInputs = kernels.ProductFor(shape.Key.Inputs);
            foreach (int[] members in shape.Chunk(Lanes))
            {
                if (overStates is not null && overInputs is not null && members.Length >= Math.Min(FewestMembers, Lanes))
                {
                    batches.Add(new(members, overStates, overInputs));
                }
                else
                {
                    batches.AddRange(members.Select(member => new LoopBatch([member])));
                }
            }
        }

        return [.. batches];
    }
}
