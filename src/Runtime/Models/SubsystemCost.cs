using System.Runtime.CompilerServices;
using MalspiGen.CompilerServices;
using MalspiGen.Networks;
using MalspiGen.Numerics;
using MalspiGen.Scheduling;

namespace MalspiGen.Models;

/// <summary>
/// Exact costs without a global matrix: J is a sum over a few self-contained subsystems that cover the network.
/// </summary>
internal sealed class SubsystemCost
{
    private readonly Network network;
    private readonly double[] costs;
    private readonly LoopBatch[] batches;
    private readonly Action<int, Workspace> solveBatch;
    private (LinearModel Model, Gain Gain, CostGradient? Result) current;

    // Pieces overlap, so each writes its members' gradients and curvatures apart, and one fixed order sums them.
    private double[][]? parts;

    // For each agent, the one piece that writes its Σ_O.
    private int[] owners = [];

    public SubsystemCost(Network network, KernelTables? kernels = null)
    {
        this.network = network;
        var everyone = Subsystem.Everyone(network);
        Pieces = network.IsApproximate ? [] : LargestValueSets(network);
        if (Pieces.Count == 0 || Work > Math.Pow(everyone.States, 3))
        {
            Pieces = [(everyone, everyone.Agents)];
        }

        costs = new double[Pieces.Count];
        batches = LoopBatch.Deal(Pieces.Select(piece => piece.Over), kernels ?? KernelTables.None);
        solveBatch = (batch, workspace) => Solve(batches[batch], workspace);
    }

    /// <summary>The same pieces, for another thread to evaluate.</summary>
    public SubsystemCost(SubsystemCost other)
    {
        network = other.network;
        Pieces = other.Pieces;
        batches = other.batches;
        costs = new double[Pieces.Count];
        solveBatch = (batch, workspace) => Solve(batches[batch], workspace);
    }

    /// <summary>Each agent's cost counts in exactly one piece.</summary>
    public List<(Subsystem Over, int[] CostAgents)> Pieces { get; }

    /// <summary>The sum of the cubes of the pieces' numbers of states, which the time of an evaluation follows.</summary>
    public double Work => Pieces.Sum(piece => Math.Pow(piece.Over.States, 3));

    /// <summary>J; infinite if the gain does not stabilize the model.</summary>
    public double Cost(LinearModel model, Gain gain, WorkerPool pool)
    {
        current = (model, gain, null);
        pool.For(batches.Length, solveBatch);
        return Total();
    }

    /// <summary>Writes J and its derivatives; false if the gain does not stabilize the model.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryDifferentiate(LinearModel model, Gain gain, CostGradient result, WorkerPool pool)
    {
        parts ??= ReserveParts();
        current = (model, gain, result);
        pool.For(batches.Length, solveBatch);
        result.Cost = Total();
        if (double.IsInfinity(result.Cost))
        {
            return false;
        }

        Array.Clear(result.Gradient.Values);
        result.AllCurvatures.Clear();
        double share = 2.0 / network.AgentCount;
        for (int piece = 0; piece < parts.Length; piece++)
        {
            Span<double> part = parts[piece];
            foreach (int agent in Pieces[piece].Over.Agents)
            {
                Vectors.AddScaled(result.Gradient.Block(agent), share, part);
                part = part[result.Gradient.Block(agent).Length..];
                for (int input = 0; input < network.Inputs(agent); input++)
                {
                    Vectors.AddScaled(result.Curvatures[agent].Row(input), share, part);
                    part = part[network.Inputs(agent)..];
                }
            }
        }

        return true;
    }

    private static List<(Subsystem, int[])> LargestValueSets(Network network)
    {
        List<(Subsystem, int[])> pieces = [];
        var covered = new bool[network.AgentCount];
        foreach (int agent in Enumerable.Range(0, network.AgentCount).OrderByDescending(agent => network.ValueSet(agent).Count))
        {
            if (!covered[agent])
            {
                var over = new Subsystem(network, network.ValueSet(agent));
                int[] costAgents =
                [
                    .. over.Agents.Where(member => !covered[member] && over.Contains(network.CostMembers(member))),
                ];
                Array.ForEach(costAgents, costAgent => covered[costAgent] = true);
                pieces.Add((over, costAgents));
            }
        }

        return pieces;
    }

    private double Total() =>
        costs.Sum() / network.AgentCount is var total && double.IsFinite(total) ? total : double.PositiveInfinity;

    private double[][] ReserveParts()
    {
        owners = new int[network.AgentCount];
        foreach (var (index, piece) in Pieces.Index())
        {
            Array.ForEach(piece.CostAgents, costAgent => owners[costAgent] = index);
        }

        return [.. Pieces.Select(piece => new double[piece.Over.Agents.Sum(PartLength)])];
    }

    private int PartLength(int agent) => network.Inputs(agent) * (network.ObservedCount(agent) + network.Inputs(agent));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Solve(LoopBatch batch, Workspace workspace)
    {
        using var scope = workspace.Scope();
        if (batch.OverStates is null)
        {
            Solve(batch.Members[0], workspace);
            return;
        }

        var loops = new LaneLoops(batch, workspace);
        for (int lane = 0; lane < batch.Members.Length; lane++)
        {
            var (over, costAgents) = Pieces[batch.Members[lane]];
            loops.Load(lane, current.Model, over, current.Gain, workspace);
            current.Model.AddStage(over, costAgents, 1, loops.Stage.Lane(lane), workspace);
        }

        // One unstable piece makes the whole cost infinite, so it does not matter which.
        bool isStable = loops.TrySolve(withCovariance: current.Result is not null);
        for (int lane = 0; lane < batch.Members.Length; lane++)
        {
            costs[batch.Members[lane]] = isStable ? loops.Cost(lane) : double.PositiveInfinity;
        }

        if (isStable && current.Result is not null)
        {
            var (slopes, curvature) = loops.Derivatives();
            for (int lane = 0; lane < batch.Members.Length; lane++)
            {
                Record(batch.Members[lane], slopes.Lane(lane), curvature.Lane(lane), loops.Covariance.Lane(lane), workspace);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Solve(int piece, Workspace workspace)
    {
        var (over, costAgents) = Pieces[piece];
        var loop = new LocalLoop(current.Model, over, current.Gain, workspace);
        if (current.Result is null)
        {
            costs[piece] = loop.Cost(costAgents);
            return;
        }

        var stage = current.Model.Stage(over, costAgents, workspace);
        if (!loop.TrySolve(stage, out var covariance, out var value))
        {
            costs[piece] = double.PositiveInfinity;
            return;
        }

        costs[piece] = value.Dot(current.Model.Noise(over, workspace));
        var rows = loop.InputRowsOfQ(stage, value);
        var slopes = workspace.Product(ClosedLoop.Close(rows, loop.Gain, workspace), covariance);
        Record(piece, slopes, rows.Block(0, over.States, over.Inputs, over.Inputs), covariance, workspace);
    }

    /// <summary>Keeps each member's blocks of a piece's derivatives, and the Σ_O of those that it owns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Record(int piece, StridedMatrix slopes, StridedMatrix curvature, StridedMatrix covariance, Workspace workspace)
    {
        var over = Pieces[piece].Over;
        double[] part = parts![piece];
        int at = 0;
        foreach (int agent in over.Agents)
        {
            using var scope = workspace.Scope();
            var observed = over.ObservedPositions(agent, workspace);
            int top = over.InputOffset(agent);
            int bottom = top + network.Inputs(agent);
            for (int input = top; input < bottom; input++)
            {
                foreach (int state in observed)
                {
                    part[at++] = slopes[input, state];
                }
            }

            for (int input = top; input < bottom; input++)
            {
                for (int other = top; other < bottom; other++)
                {
                    part[at++] = curvature[input, other];
                }
            }

            for (int a = 0; owners[agent] == piece && a < observed.Length; a++)
            {
                var row = current.Result!.Covariances[agent].Row(a);
                for (int b = 0; b < observed.Length; b++)
                {
                    row[b] = covariance[observed[a], observed[b]];
                }
            }
        }
    }
}
