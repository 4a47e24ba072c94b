using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MalspiGen.CompilerServices;
using MalspiGen.Models;
using MalspiGen.Numerics;

namespace MalspiGen.Plants;

/// <summary>One tile of a plant, packed for its generated kernels with one agent in each vector lane.</summary>
internal sealed unsafe class LanePlant
{
    private readonly Stage[] controllers;
    private readonly Stage[] dynamics;
    private readonly Stage[] costs;
    private readonly PinnedArray<int> operands;
    private readonly PinnedArray<double> entries;

    // For each packed entry of the controllers, its index in a gain, or −1 in a spare lane.
    private readonly int[] gainIndices;

    public LanePlant(LinearModel model, double[] deviations, LaneLayout layout)
    {
        Layout = layout;
        Deviations = new double[layout.States.NoiseKeys.Length];
        layout.States.Gather(deviations, Deviations);
        List<int> table = [];
        List<int> indices = [];
        List<double> numbers = [];
        controllers = Pack(BlockKind.Feedback, table, indices, -1, GainIndex);
        dynamics = Pack(BlockKind.Dynamics, table, numbers, 0, (agent, row, column) => model.Dynamics[agent][row, column]);
        costs = Pack(BlockKind.Cost, table, numbers, 0, (agent, a, b) => (a == b ? 1 : 2) * model.Costs.Forms[agent][a, b]);
        operands = new(CollectionsMarshal.AsSpan(table));
        entries = new(CollectionsMarshal.AsSpan(numbers));
        gainIndices = [.. indices];
    }

    public LaneLayout Layout { get; }

    /// <summary>The standard deviation of the noise in each slot for states.</summary>
    public double[] Deviations { get; }

    /// <summary>The length of a packed gain.</summary>
    public int GainLength => gainIndices.Length;

    public void PackGain(Gain gain, Span<double> packed)
    {
        for (int at = 0; at < gainIndices.Length; at++)
        {
            packed[at] = gainIndices[at] < 0 ? 0 : gain.Values[gainIndices[at]];
        }
    }

    /// <summary>Takes steps from the states in the first row of the path. All the matrices must be pinned.</summary>
    /// <param name="path">A row of slots for each step, and one for the states that follow.</param>
    /// <param name="gain">The packed gain, in one row.</param>
    /// <param name="exploration">A row for each step, of what is added to the slots for inputs.</param>
    /// <param name="noise">The same for the states.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Advance(Matrix path, Matrix gain, Matrix exploration, Matrix noise)
    {
        var stateCopies = CollectionsMarshal.AsSpan(Layout.StateCopies);
        var inputCopies = CollectionsMarshal.AsSpan(Layout.InputCopies);
        var controlling = stackalloc BlockMemory[controllers.Length];
        var stepping = stackalloc BlockMemory[dynamics.Length];
        double* z = Origin(path);
        Point(controllers, Origin(gain), z, Origin(exploration), z + Layout.States.Count, controlling);
        Point(dynamics, entries.Pointer, z, Origin(noise), z + path.Stride, stepping);
        for (int step = 1; step < path.Rows; step++, z += path.Stride)
        {
            FillHalo(stateCopies, z);
            Apply(controllers, controlling, path.Stride, exploration.Stride, path.Stride);
            FillHalo(inputCopies, z);
            Apply(dynamics, stepping, path.Stride, noise.Stride, path.Stride);
        }
    }

    /// <summary>Writes a row of costs for each row of a path.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void WriteCosts(Matrix path, Matrix zeros, Matrix stageCosts)
    {
        var costMemory = stackalloc BlockMemory[costs.Length];
        Point(costs, entries.Pointer, Origin(path), Origin(zeros), Origin(stageCosts), costMemory);
        for (int step = 0; step < stageCosts.Rows; step++)
        {
            Apply(costs, costMemory, path.Stride, 0, stageCosts.Stride);
        }
    }

    private static double* Origin(Matrix matrix) => (double*)Unsafe.AsPointer(ref matrix.Origin);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void FillHalo(ReadOnlySpan<(int From, int To)> copies, double* z)
    {
        foreach (var (from, to) in copies)
        {
            z[to] = z[from];
        }
    }

    /// <summary>Applies the stages for one step, and moves their memory on to the next.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Apply(Stage[] stages, BlockMemory* memory, nint sourceStride, nint addendStride, nint targetStride)
    {
        foreach (var stage in stages)
        {
            stage.Kernel.ApplyAcrossAgents(Layout.Lanes, *memory);
            memory->Source += sourceStride;
            memory->Addend += addendStride;
            memory->Target += targetStride;
            memory++;
        }
    }

    private void Point(Stage[] stages, double* packed, double* z, double* addend, double* target, BlockMemory* memory)
    {
        foreach (var stage in stages)
        {
            *memory++ = new()
            {
                Entries = packed + stage.FirstEntry,
                Operands = operands.Pointer + stage.FirstOperand,
                Source = z,
                Addend = addend + stage.FirstResult,
                Target = target + stage.FirstResult,
                Stride = stage.Stride,
                Count = stage.Stride,
            };
        }
    }

    private int GainIndex(int agent, int row, int column) =>
        Layout.Network.GainOffset(agent) + (row * Layout.Network.ObservedCount(agent)) + column;

    private Stage[] Pack<T>(BlockKind kind, List<int> table, List<T> packed, T spare, Func<int, int, int, T> entry)
    {
        List<Stage> stages = [];
        foreach (var members in Layout.Classes)
        {
            var (kernel, first) = kind switch
            {
                BlockKind.Feedback => (members.Kernels.Feedback, members.FirstInput),
                BlockKind.Dynamics => (members.Kernels.Dynamics, members.FirstState),
                _ => (members.Kernels.Cost, members.FirstCost),
            };
            if (kernel is null)
            {
                continue;
            }

            stages.Add(new(kernel, packed.Count, table.Count, first, members.Stride));
            (int Column, int Slot)[][] orders =
            [
                .. Enumerable.Range(0, Layout.Lanes).Select(_ => new (int, int)[kernel.Shape.Columns]),
            ];
            foreach (int[] agents in members.Agents.Chunk(Layout.Lanes))
            {
                AddOperands(kind, agents, orders, table);
                AddEntries(agents, orders, kernel.Shape.Rows, packed, spare, entry);
            }
        }

        return [.. stages];
    }

    private void AddOperands(BlockKind kind, int[] agents, (int Column, int Slot)[][] orders, List<int> table)
    {
        for (int lane = 0; lane < agents.Length; lane++)
        {
            Layout.Order(kind, agents[lane], orders[lane]);
        }

        Span<int> sources = stackalloc int[agents.Length];
        for (int column = 0; column < orders[0].Length; column++)
        {
            for (int lane = 0; lane < sources.Length; lane++)
            {
                sources[lane] = orders[lane][column].Slot;
            }

            table.Add(Layout.Gather(sources));
        }
    }

    /// <summary>With no rows, the block is a quadratic form, and only its upper triangle is packed.</summary>
    private static void AddEntries<T>(
        int[] agents, (int Column, int Slot)[][] orders, int rows, List<T> packed, T spare, Func<int, int, int, T> entry)
    {
        int columns = orders[0].Length;
        bool isForm = rows == 0;
        for (int row = 0; row < (isForm ? columns : rows); row++)
        {
            for (int column = isForm ? row : 0; column < columns; column++)
            {
                for (int lane = 0; lane < orders.Length; lane++)
                {
                    var order = orders[lane];
                    bool isSpare = lane >= agents.Length;
                    packed.Add(isSpare ? spare : entry(agents[lane], isForm ? order[row].Column : row, order[column].Column));
                }
            }
        }
    }

    /// <summary>One class's blocks of one kind.</summary>
    private sealed record Stage(BlockKernel Kernel, int FirstEntry, int FirstOperand, int FirstResult, int Stride);
}
