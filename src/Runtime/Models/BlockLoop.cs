using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MalspiGen.CompilerServices;
using MalspiGen.Numerics;

namespace MalspiGen.Models;

/// <summary>The loop of a model whose every block has a generated kernel.</summary>
internal sealed class BlockLoop : ResponseLoop
{
    // Agents add their costs to this many sums in turn, so that none waits for the one before.
    private const int Sums = 8;

    private readonly Maps maps;
    private readonly int[][] costOperands;
    private readonly bool costsOverlap;

    private BlockLoop(Network network, Maps maps, int[][] costOperands)
        : base(network)
    {
        this.maps = maps;
        this.costOperands = costOperands;
        costsOverlap = costOperands.Sum(positions => positions.Length) > Size;
    }

    /// <summary>Null if any kernel is missing.</summary>
    public static BlockLoop? Create(Network network, KernelTables kernels)
    {
        if (kernels.Blocks.Length == 0 || !AgentBlocks.AreDeclared(network))
        {
            return null;
        }

        int[][] drivers = ForEach(agent => AgentBlocks.Operands(network, BlockKind.Dynamics, agent));
        int[][] observed = ForEach(agent => AgentBlocks.Operands(network, BlockKind.Feedback, agent));
        int[][] costOperands = ForEach(agent => AgentBlocks.Operands(network, BlockKind.Cost, agent));
        int[][] states = ForEach(agent => [.. Enumerable.Range(network.StateOffset(agent), network.States(agent))]);
        int[][] inputs = ForEach(agent =>
            [.. Enumerable.Range(network.StateCount + network.InputOffset(agent), network.Inputs(agent))]);
        return BlockMap.Create(kernels, drivers, states) is { } dynamics
            && BlockMap.Create(kernels, states, drivers) is { } dynamicsBack
            && BlockMap.Create(kernels, observed, inputs) is { } feedback
            && BlockMap.Create(kernels, inputs, observed) is { } feedbackBack
            && BlockMap.Create(kernels, costOperands, ForEach(agent => [agent % Sums]), isForm: true) is { } cost
            && BlockMap.Create(kernels, costOperands, costOperands) is { } costSlope
            ? new(network, new(dynamics, dynamicsBack, feedback, feedbackBack, cost, costSlope), costOperands)
            : null;

        int[][] ForEach(Func<int, int[]> positions) => [.. Enumerable.Range(0, network.AgentCount).Select(positions)];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Load(LinearModel model, Gain gain)
    {
        for (int agent = 0; agent < Network.AgentCount; agent++)
        {
            Write(model.Dynamics[agent], model.Damping, maps.Dynamics[agent], maps.DynamicsBack[agent]);
            Write(AgentBlocks.Feedback(gain, agent), 1, maps.Feedback[agent], maps.FeedbackBack[agent]);
            WriteCost(model, agent);
        }
    }

    public override void Close(Span<Vector512<double>> z) => maps.Feedback.Apply(z, z, adds: false);

    public override void Advance(ReadOnlySpan<Vector512<double>> z, Span<Vector512<double>> next)
    {
        maps.Dynamics.Apply(z, next, adds: false);
        Close(next);
    }

    public override unsafe double Cost(ReadOnlySpan<Vector512<double>> z)
    {
        // A sum that straddles two cache lines cannot be read back until it has been written out.
        double* room = stackalloc double[Lanes * (Sums + 1)];
        var sums = new Span<Vector512<double>>((void*)(((nint)room + 63) & -64), Sums);
        maps.Cost.Apply(z, sums, adds: true);
        var total = Vector512<double>.Zero;
        foreach (var sum in sums)
        {
            total += sum;
        }

        return Vector512.Sum(total);
    }

    public override void Retreat(
        ReadOnlySpan<Vector512<double>> z, ReadOnlySpan<Vector512<double>> later, Span<Vector512<double>> adjoint)
    {
        // When each agent pays for itself alone, the cost's blocks write every entry once.
        if (costsOverlap)
        {
            adjoint.Clear();
        }

        maps.CostSlope.Apply(z, adjoint, adds: costsOverlap);
        maps.DynamicsBack.Apply(later, adjoint, adds: true);
        maps.FeedbackBack.Apply(adjoint, adjoint, adds: true);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Write(Matrix block, double factor, Span<double> byRows, Span<double> byColumns)
    {
        for (int row = 0; row < block.Rows; row++)
        {
            for (int column = 0; column < block.Columns; column++)
            {
                double entry = factor * block[row, column];
                byRows[(row * block.Columns) + column] = entry;
                byColumns[(column * block.Rows) + row] = entry;
            }
        }
    }

    private void WriteCost(LinearModel model, int agent)
    {
        var form = model.Costs.Forms[agent];
        var slope = maps.CostSlope[agent];
        var weights = maps.Cost[agent];
        int at = 0;
        for (int a = 0; a < form.Rows; a++)
        {
            int input = costOperands[agent][a] - Network.StateCount;
            bool isOwnInput = input >= Network.InputOffset(agent) && input < Network.InputOffset(agent + 1);
            double penalty = isOwnInput ? model.InputPenalties?[input] ?? 0 : 0;
            for (int b = a; b < form.Rows; b++)
            {
                double entry = form[a, b] + (a == b ? penalty : 0);
                slope[(a * form.Rows) + b] = 2 * entry;
                slope[(b * form.Rows) + a] = 2 * entry;
                weights[at++] = a == b ? entry : 2 * entry;
            }
        }
    }

    /// <summary>Each map, and its transpose for the adjoint. The slope of a cost zᵀ S z is 2 S z.</summary>
    private sealed record Maps(
        BlockMap Dynamics,
        BlockMap DynamicsBack,
        BlockMap Feedback,
        BlockMap FeedbackBack,
        BlockMap Cost,
        BlockMap CostSlope
    );
}
