using MalspiGen.Models;
using MalspiGen.Numerics;
using MalspiGen.Scheduling;
using MathNet.Numerics.LinearAlgebra;

namespace MalspiGen.ModelBased.Synthesis;

/// <summary>What adding or dropping each link would do to J, by the Gauss-Newton model of its one agent.</summary>
/// <remarks>One gradient, on the network in which everyone observes everyone, serves all the links.</remarks>
internal sealed class LinkEstimates
{
    private readonly Network complete;
    private readonly LinearModel model;
    private readonly NetworkCost cost;
    private readonly CostGradient at;
    private readonly Workspace workspace;

    public LinkEstimates(LinearModel model, WorkerPool pool)
    {
        int[] everyone = [.. Enumerable.Range(0, model.Network.AgentCount)];
        complete = model.Network.WithObservation(everyone.Select(_ => everyone));
        this.model = model.On(complete);
        cost = new(new SubsystemCost(this.model.Network), pool);
        at = new(complete);
        workspace = pool.Workspace;
    }

    /// <summary>
    /// The links that could be added to a design, or dropped from it, those that would leave the lowest J first.
    /// </summary>
    public IEnumerable<Link> Rank(LinkDesign design, bool adding)
    {
        var gain = design.Gain.On(complete);
        cost.TryDifferentiate(model.ForScoring(gain), gain, at);
        var candidates = adding
            ? LinkDesign.LinksOf(complete).Except(design.Links).Where(link => complete.Inputs(link.To) > 0)
            : design.Links;
        return [.. candidates.OrderBy(link => Change(link, design, gain, adding)).ThenBy(link => (link.To, link.From))];
    }

    /// <summary>The columns of an agent's K_i, on the complete network, that belong to some agents.</summary>
    private int[] Columns(int agent, Func<int, bool> isWanted) =>
        [
            .. complete
                .Taps(agent)
                .ToArray()
                .SelectMany(tap => Enumerable.Repeat(tap.Agent, tap.Length))
                .Index()
                .Where(column => isWanted(column.Item))
                .Select(column => column.Index),
        ];

    private double Change(Link link, LinkDesign design, Gain gain, bool adding)
    {
        int agent = link.To;
        if (complete.Inputs(agent) == 0)
        {
            return 0;
        }

        // With the link's columns last, the last block of the Cholesky factor is the root of what the others cannot predict of
        // them.
        using var scope = workspace.Scope();
        int[] own = Columns(agent, seen => seen == link.From);
        int[] all =
        [
            .. Columns(agent, seen => seen != link.From && (seen == agent || design.Links.Contains(new(seen, agent)))),
            .. own,
        ];
        var covariance = Matrix.From(
            Matrix<double>.Build.Dense(all.Length, all.Length, (a, b) => at.Covariances[agent][all[a], all[b]])
        );
        var factor = Cholesky.FactorSemiDefinite(covariance, 1e-7, workspace);
        int first = all.Length - own.Length;
        var novelty = factor.Block(first, first, own.Length, own.Length).ToMathNet().UpperTriangle();
        var curvature = Cholesky.FactorSemiDefinite(at.Curvatures[agent], 1e-7, workspace).ToMathNet().UpperTriangle();
        double[][] rows = (adding ? at.Gradient : gain)[agent];
        var block = Matrix<double>.Build.Dense(rows.Length, own.Length, (input, k) => rows[input][own[k]]);
        return adding
            ? -Math.Pow((curvature.Inverse().Transpose() * block * novelty.Inverse()).FrobeniusNorm(), 2) / 2
            : Math.Pow((curvature * block * novelty.Transpose()).FrobeniusNorm(), 2) / 2;
    }
}
