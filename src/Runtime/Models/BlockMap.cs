using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using MalspiGen.CompilerServices;
using MalspiGen.Numerics;

namespace MalspiGen.Models;

/// <summary>A block for each agent, applied by generated kernels to eight impulse responses at once.</summary>
internal sealed class BlockMap
{
    // All kernels finish with this many agents before the next, so that a large network passes through the cache once.
    private const int Stretch = 128;

    private readonly List<Group> groups = [];
    private readonly Range[] entriesOf;
    private readonly double[] entries;

    private BlockMap(IEnumerable<IGrouping<BlockKernel, Block>> byKernel, int agents)
    {
        entriesOf = new Range[agents];
        int used = 0;
        foreach (var blocks in byKernel)
        {
            var (rows, columns) = blocks.Key.Shape;
            int length = rows == 0 ? Monomials.Count(columns) : rows * columns;
            groups.Add(new(blocks.Key, used, Lanes(blocks, block => block.Operands), Lanes(blocks, block => block.Results)));
            foreach (var block in blocks)
            {
                entriesOf[block.Agent] = used..(used + length);
                used += length;
            }
        }

        entries = new double[used];

        static int[] Lanes(IEnumerable<Block> blocks, Func<Block, int[]> positions) =>
            [.. blocks.SelectMany(positions).Select(position => position * BlockMemory.Impulses)];
    }

    /// <summary>An agent's entries by rows, to be filled in.</summary>
    public Span<double> this[int agent] => entries.AsSpan(entriesOf[agent]);

    /// <summary>Null if any block lacks a kernel.</summary>
    /// <param name="kernels">The kernels.</param>
    /// <param name="operands">For each agent, where its block reads.</param>
    /// <param name="results">For each agent, where its block writes.</param>
    /// <param name="isForm">Whether the blocks are quadratic forms.</param>
    public static BlockMap? Create(KernelTables kernels, int[][] operands, int[][] results, bool isForm = false)
    {
        var shapes = Enumerable
            .Range(0, operands.Length)
            .Select(agent => new Block(agent, operands[agent], results[agent]))
            .Where(block => block.Operands.Length * block.Results.Length > 0)
            .GroupBy(block => block.Agent / Stretch)
            .SelectMany(stretch => stretch.GroupBy(KernelOf))
            .ToList();
        return shapes.Exists(blocks => blocks.Key is null) ? null : new(shapes, operands.Length);

        BlockKernel KernelOf(Block block) => kernels.BlockFor(isForm ? 0 : block.Results.Length, block.Operands.Length)!;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void Apply(ReadOnlySpan<Vector512<double>> source, Span<Vector512<double>> target, bool adds)
    {
        foreach (var group in groups)
        {
            fixed (double* from = MemoryMarshal.Cast<Vector512<double>, double>(source))
            fixed (double* to = MemoryMarshal.Cast<Vector512<double>, double>(target))
            fixed (double* first = &entries[group.FirstEntry])
            fixed (int* operands = group.Operands, results = group.Results)
            {
                var memory = new BlockMemory
                {
                    Entries = first,
                    Operands = operands,
                    Results = results,
                    Source = from,
                    Target = to,
                    Count = group.Operands.Length / group.Kernel.Shape.Columns,
                };
                group.Kernel.ApplyAcrossImpulses(memory, adds);
            }
        }
    }

    private sealed record Block(int Agent, int[] Operands, int[] Results);

    private sealed record Group(BlockKernel Kernel, int FirstEntry, int[] Operands, int[] Results);
}
