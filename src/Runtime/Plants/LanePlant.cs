using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MalspiGen.CompilerServices;
using MalspiGen.Models;
using MalspiGen.Numerics;

namespace MalspiGen.Plants;

/// <summary>A plant packed for its generated kernels, with one agent in each vector lane. Any number of runs may share it.</summary>
internal sealed unsafe class LanePlant
{
    private readonly Network network;
    private readonly Stage[] controllers;
    private readonly Stage[] dynamics;
    private readonly Stage[] costs;
    private readonly PinnedArray<int> operands;
    private readonly PinnedArray<double> entries;

    // For each packed entry of the controllers, its index in a gain, or −1 in a spare lane.
    private readonly int[] gainIndices;

    private LanePlant(Plant plant, KernelTables kernels, int[][][] positions, List<int[]> classes)
    {
        network = plant.Network;
        int lanes = (int)Math.Clamp(BitOperations.RoundUpToPowerOf2((uint)classes.Max(agents => agents.Length)), 2, Simd.Width / 64);
        Layout = new(network, classes, lanes);
        Deviations = [.. plant.Variances.Select(Math.Sqrt)];
        List<int> table = [];
        List<int> indices = [];
        List<double> numbers = [];
        var model = plant.Model;
        controllers = Pack(BlockKind.Feedback, indices, -1, GainIndex);
        dynamics = Pack(BlockKind.Dynamics, numbers, 0, (agent, row, column) => model.Dynamics[agent][row, column]);
        costs = Pack(BlockKind.Cost, numbers, 0, (agent, a, b) => (a == b ? 1 : 2) * model.Costs.Forms[agent][a, b]);
        operands = new(CollectionsMarshal.AsSpan(table));
        entries = new(CollectionsMarshal.AsSpan(numbers));
        gainIndices = [.. indices];

        int GainIndex(int agent, int row, int column) => network.GainOffset(agent) + (row * network.ObservedCount(agent)) + column;

        Stage[] Pack<T>(BlockKind kind, List<T> packed, T spare, Func<int, int, int, T> entry)
        {
            List<Stage> stages = [];
            foreach (var members in Layout.Classes)
            {
                var (rows, columns) = ShapeOf(network, kind, members.Agents[0], positions);
                if (kind == BlockKind.Feedback && rows == 0)
                {
                    continue;
                }

                int first = kind == BlockKind.Cost ? members.FirstCost : kind == BlockKind.Feedback ? members.FirstInput : members.FirstState;
                stages.Add(new(kernels.BlockFor(rows, columns)!, packed.Count, table.Count, first, members.Stride));
                foreach (int[] agents in members.Agents.Chunk(lanes))
                {
                    var orders = Array.ConvertAll(agents, agent => Layout.Order(agent, positions[(int)kind][agent]));
                    AddOperands(orders, table);
                    AddEntries(agents, orders, rows, packed, spare, entry);
                }
            }

            return [.. stages];
        }
    }

    public LaneLayout Layout { get; }

    /// <summary>The standard deviation of each state's noise.</summary>
    public double[] Deviations { get; }

    /// <summary>The length of a packed gain.</summary>
    public int GainLength => gainIndices.Length;

    /// <summary>Null if the plant has more to it than the paper's, or any of its blocks lacks a kernel.</summary>
    public static LanePlant? Create(Plant plant, KernelTables kernels)
    {
        var network = plant.Network;
        if (kernels.Blocks.Length == 0 || !plant.HasPlainNoise || !AgentBlocks.AreDeclared(plant.Model.Network))
        {
            return null;
        }

        var everyone = Enumerable.Range(0, network.AgentCount);
        var kinds = Enum.GetValues<BlockKind>();
        int[][][] positions = Array.ConvertAll(kinds, kind => everyone.Select(i => AgentBlocks.Operands(network, kind, i)).ToArray());
        List<int[]> classes =
        [
            .. everyone
                .GroupBy(agent => (Shape(BlockKind.Dynamics, agent), Shape(BlockKind.Feedback, agent), Shape(BlockKind.Cost, agent)))
                .Select(agents => agents.ToArray()),
        ];
        bool isComplete = classes.TrueForAll(agents => Array.TrueForAll(kinds, kind => HasKernel(kind, agents[0])));
        return isComplete ? new(plant, kernels, positions, classes) : null;

        (int Rows, int Columns) Shape(BlockKind kind, int agent) => ShapeOf(network, kind, agent, positions);

        bool HasKernel(BlockKind kind, int agent) =>
            (kind == BlockKind.Feedback && network.Inputs(agent) == 0)
            || kernels.BlockFor(Shape(kind, agent).Rows, Shape(kind, agent).Columns) is not null;
    }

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
        for (int step = 0; step < path.Rows - 1; step++)
        {
            double* z = Row(path, step);
            FillHalo(stateCopies, z);
            Apply(controllers, Row(gain, 0), z, Row(exploration, step), z + Layout.StateWidth);
            FillHalo(inputCopies, z);
            Apply(dynamics, entries.Pointer, z, Row(noise, step), z + path.Stride);
        }
    }

    /// <summary>Writes a row of costs for each row of a path.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void WriteCosts(Matrix path, Matrix zeros, Matrix paid)
    {
        for (int step = 0; step < paid.Rows; step++)
        {
            Apply(costs, entries.Pointer, Row(path, step), Row(zeros, 0), Row(paid, step));
        }
    }

    private static (int Rows, int Columns) ShapeOf(Network network, BlockKind kind, int agent, int[][][] positions)
    {
        int rows = kind switch
        {
            BlockKind.Dynamics => network.States(agent),
            BlockKind.Feedback => network.Inputs(agent),
            _ => 0,
        };
        return (rows, positions[(int)kind][agent].Length);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double* Row(in Matrix matrix, int row) => (double*)Unsafe.AsPointer(ref matrix[row, 0]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void FillHalo(ReadOnlySpan<(int From, int To)> copies, double* z)
    {
        foreach (var (from, to) in copies)
        {
            z[to] = z[from];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Apply(Stage[] stages, double* packed, double* z, double* addend, double* target)
    {
        foreach (var stage in stages)
        {
            var memory = new BlockMemory
            {
                Entries = packed + stage.FirstEntry,
                Operands = operands.Pointer + stage.FirstOperand,
                Source = z,
                Addend = addend + stage.FirstResult,
                Target = target + stage.FirstResult,
                Stride = stage.Stride,
                Count = stage.Stride,
            };
            stage.Kernel.ApplyAcrossAgents(Layout.Lanes, memory);
        }
    }

    private void AddOperands((int[] Columns, int[] Slots)[] orders, List<int> table)
    {
        Span<int> sources = stackalloc int[orders.Length];
        for (int column = 0; column < orders[0].Slots.Length; column++)
        {
            for (int lane = 0; lane < sources.Length; lane++)
            {
                sources[lane] = orders[lane].Slots[column];
            }

            table.Add(Layout.Gather(sources));
        }
    }

    /// <summary>With no rows, the block is a quadratic form, and only its upper triangle is packed.</summary>
    private void AddEntries<T>(
        int[] agents, (int[] Columns, int[] Slots)[] orders, int rows, List<T> packed, T spare, Func<int, int, int, T> entry)
    {
        int columns = orders[0].Columns.Length;
        bool isForm = rows == 0;
        for (int row = 0; row < (isForm ? columns : rows); row++)
        {
            for (int column = isForm ? row : 0; column < columns; column++)
            {
                for (int lane = 0; lane < Layout.Lanes; lane++)
                {
                    int[]? order = lane < agents.Length ? orders[lane].Columns : null;
                    packed.Add(order is null ? spare : entry(agents[lane], isForm ? order[row] : row, order[column]));
                }
            }
        }
    }

    /// <summary>One class's blocks of one kind.</summary>
    private sealed record Stage(BlockKernel Kernel, int FirstEntry, int FirstOperand, int FirstResult, int Stride);
}
