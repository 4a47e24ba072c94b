using MalspiGen.Networks;
using MalspiGen.Numerics;
using MalspiGen.Scheduling;

namespace MalspiGen.Models;

/// <summary>Exact costs without a global matrix: J is a sum over a few self-contained subsystems that cover the network.</summary>
internal sealed class ClosedPieces
{
    private readonly Network network;
    private readonly double[] costs;
    private readonly Action<int, Workspace> evaluatePiece;
    private (LinearModel Model, Gain Gain) current;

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
    }

    /// <summary>Each agent pays in exactly one piece.</summary>
    public List<(Subsystem Over, int[] Payers)> Pieces { get; }

    /// <summary>The sum of the cubes of the pieces' numbers of states, which the time of an evaluation follows.</summary>
    public double Work => Pieces.Sum(piece => Math.Pow(piece.Over.States, 3));

    /// <summary>J; infinite if the gain does not stabilize the model.</summary>
    public double Cost(LinearModel model, Gain gain, WorkerPool pool)
    {
        current = (model, gain);
        pool.For(costs.Length, evaluatePiece);
        double total = costs.Sum() / network.AgentCount;
        return double.IsFinite(total) ? total : double.PositiveInfinity;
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
}
