using System.Runtime.CompilerServices;
using MalspiGen.Networks;
using MalspiGen.Numerics;
using MalspiGen.Scheduling;

namespace MalspiGen.Models;

/// <summary>
/// Exact costs without a global matrix: J is a sum over a few self-contained subsystems that cover the network.
/// </summary>
internal sealed class ClosedPieces
{
    private readonly Network network;
    private readonly double[] costs;
    private readonly Action<int, Workspace> evaluatePiece,
        differentiatePiece;
    private (LinearModel Model, Gain Gain, CostGradient? Result) current;

    // Pieces overlap, so each writes its members' gradients and curvatures apart, and one fixed order sums them.
    private double[][]? parts;

    // For each agent, the one piece that writes its Σ_O.
    private int[] owners = [];

    public ClosedPieces(Network network)
    {
        this.network = network;
        var everyone = Subsystem.Everyone(network);
        Pieces = network.IsApproximate ? [] : LargestValueSets(network);
        if (Pieces.Count == 0 || Work > Math.Pow(everyone.States, 3))
        {
            Pieces = [(everyone, everyone.Agents)];
        }

        costs = new double[Pieces.Count];
        evaluatePiece = (piece, workspace) =>
        {
            using var scope = workspace.Scope();
            costs[piece] = new LocalLoop(current.Model, Pieces[piece].Over, current.Gain, workspace).Cost(Pieces[piece].Payers);
        };
        differentiatePiece = Differentiate;
    }

    /// <summary>Each agent pays in exactly one piece.</summary>
    public List<(Subsystem Over, int[] Payers)> Pieces { get; }

    /// <summary>The sum of the cubes of the pieces' numbers of states, which the time of an evaluation follows.</summary>
    public double Work => Pieces.Sum(piece => Math.Pow(piece.Over.States, 3));

    /// <summary>J; infinite if the gain does not stabilize the model.</summary>
    public double Cost(LinearModel model, Gain gain, WorkerPool pool)
    {
        current = (model, gain, null);
        pool.For(costs.Length, evaluatePiece);
        return Total();
    }

    /// <summary>Writes J and its derivatives; false if the gain does not stabilize the model.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryDifferentiate(LinearModel model, Gain gain, CostGradient result, WorkerPool pool)
    {
        parts ??= ReserveParts();
        current = (model, gain, result);
        pool.For(costs.Length, differentiatePiece);
        result.Cost = Total();
        if (double.IsInfinity(result.Cost))
        {
            return false;
        }

        Array.Clear(result.Gradient.Values);
        Array.ForEach(result.Curvatures, static curvature => curvature.Clear());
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
                int[] payers = [.. over.Agents.Where(member => !covered[member] && over.Contains(network.Charged(member)))];
                Array.ForEach(payers, payer => covered[payer] = true);
                pieces.Add((over, payers));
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
            Array.ForEach(piece.Payers, payer => owners[payer] = index);
        }

        return [.. Pieces.Select(piece => new double[piece.Over.Agents.Sum(PartLength)])];
    }

    private int PartLength(int agent) => network.Inputs(agent) * (network.ObservedCount(agent) + network.Inputs(agent));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Differentiate(int piece, Workspace workspace)
    {
        using var scope = workspace.Scope();
        var (over, payers) = Pieces[piece];
        var loop = new LocalLoop(current.Model, over, current.Gain, workspace);
        var stage = current.Model.Stage(over, payers, workspace);
        if (!loop.TrySolve(stage, out var covariance, out var value))
        {
            costs[piece] = double.PositiveInfinity;
            return;
        }

        costs[piece] = value.Dot(current.Model.Noise(over, workspace));
        var rows = loop.InputRowsOfQ(stage, value);
        var slopes = workspace.Product(ClosedLoop.Close(rows, loop.Gain, workspace), covariance);
        Span<double> part = parts![piece];
        foreach (int agent in over.Agents)
        {
            using var inner = workspace.Scope();
            int top = over.InputOffset(agent);
            int inputs = network.Inputs(agent);
            over.ObservedColumns(slopes.RowRange(top, inputs), agent, workspace).CopyTo(part);
            rows.Block(top, over.States + top, inputs, inputs).CopyTo(part[(inputs * network.ObservedCount(agent))..]);
            part = part[PartLength(agent)..];
            if (owners[agent] == piece)
            {
                over.ObservedBlock(covariance, agent, workspace).CopyTo(current.Result!.Covariances[agent]);
            }
        }
    }
}
