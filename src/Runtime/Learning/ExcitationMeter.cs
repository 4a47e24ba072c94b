using MalspiGen.ModelFree.Critics;
using MalspiGen.Networks;
using MalspiGen.Numerics;
using MalspiGen.Sampling;

namespace MalspiGen.Learning;

/// <summary>How well a log excites one agent's critic.</summary>
/// <param name="Features">The critic's number of features.</param>
/// <param name="Exploration">
/// The least share of any input's RMS in the critic that the critic's other signals do not explain.
/// </param>
/// <param name="HasFullRank">Whether the signals are independent, and the samples at least as many as the features.</param>
internal sealed record CriticExcitation(long Features, double Exploration, bool HasFullRank);

/// <summary>
/// Checks persistent excitation, by the part of each input that no constant or linear function of the states explains.
/// </summary>
internal sealed class ExcitationMeter
{
    // Inputs rounded to four digits leave about this share unexplained when there was no exploration at all.
    private const double LeastExploration = 1e-3;

    // Asking whether an input follows from every state catches feedback from outside the critics, but only a small network can
    // afford it.
    private const int LargestWholeCheck = 400;

    private readonly CriticPlan plan;
    private readonly (Subsystem Over, Matrix Gram)[] sets;
    private readonly Workspace workspace = new();
    private long samples;

    public ExcitationMeter(CriticPlan plan)
    {
        this.plan = plan;
        var whole = Subsystem.Everyone(plan.Network.Declared);
        sets =
        [
            .. plan
                .Groups.Select(group => new Subsystem(whole.Network, group.Over.Agents))
                .Concat(whole.Size <= LargestWholeCheck ? [whole] : [])
                .Select(over => (over, new Matrix(1 + over.Size, 1 + over.Size))),
        ];
    }

    public void Add(Rollout rollout)
    {
        samples += rollout.Count;
        foreach (var (over, gram) in sets)
        {
            using var scope = workspace.Scope();
            var z = workspace.Take(1 + over.Size, rollout.Count);
            z.Row(0).Fill(1);
            over.GatherSignals(rollout.States, rollout.Inputs, 0, z.RowRange(1, over.Size));
            RowProducts.AddUpper(z, z, gram);
        }
    }

    /// <summary>Throws if some input was never explored.</summary>
    public void RequireExploration()
    {
        double[][] shares = [.. sets.Select(set => UnexplainedShares(set.Gram))];
        foreach (var ((over, _), share) in sets.Zip(shares).Where(set => samples > 2 * set.First.Over.Size))
        {
            int[] flat =
            [
                .. over.Agents.Where(agent => over.InputCoordinates([agent]).Any(input => share[input] < LeastExploration)),
            ];
            if (flat.Length > 0)
            {
                string others = flat.Length > 1 ? $" and {flat.Length - 1} other(s)" : "";
                throw new InvalidInputException(
                    $"The log has no exploration in the inputs of agent {flat[0]}{others}: "
                        + "they follow from the other signals, so their effect cannot be learned. Record it again with noise "
                        + "added to every input."
                );
            }
        }
    }

    /// <summary>Each agent's critic's excitation.</summary>
    public CriticExcitation[] Report()
    {
        double[][] shares = [.. sets.Select(set => UnexplainedShares(set.Gram))];
        return
        [
            .. Enumerable
                .Range(0, plan.Network.AgentCount)
                .Select(agent => plan.CriticOf(agent).Group)
                .Select(group => new CriticExcitation(
                    group.Features,
                    shares[group.Index].Skip(sets[group.Index].Over.States).DefaultIfEmpty(1).Min(),
                    samples >= group.Features && shares[group.Index].Min() > 1e-5
                )),
        ];
    }

    /// <summary>A warning if some state is mostly a constant offset, as raw readings are; otherwise null.</summary>
    public string? OffsetWarning() =>
        (
            from set in sets
            from agent in set.Over.Agents
            from state in Enumerable.Range(0, plan.Network.Declared.States(agent))
            let row = 1 + set.Over.StateOffset(agent) + state
            where set.Gram[0, row] * set.Gram[0, row] > 0.8 * samples * set.Gram[row, row]
            select $"State {state} of agent {agent} is mostly a constant offset. "
                + "Without signals, logs must hold deviations "
                + "from the operating point."
        ).FirstOrDefault();

    /// <summary>For each signal, the share of its RMS that a constant and the signals before it do not explain.</summary>
    private double[] UnexplainedShares(Matrix gram)
    {
        using var scope = workspace.Scope();
        var factor = workspace.Copy(gram);
        bool factored = Cholesky.TryFactorWithRidge(factor, 1e-12);
        return
        [
            .. Enumerable
                .Range(1, gram.Rows - 1)
                .Select(k => factored && gram[k, k] > 0 ? factor[k, k] / Math.Sqrt(gram[k, k]) : 0),
        ];
    }
}
