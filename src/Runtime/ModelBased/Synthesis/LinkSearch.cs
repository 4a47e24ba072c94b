using MalspiGen.Models;
using MalspiGen.Scheduling;

namespace MalspiGen.ModelBased.Synthesis;

/// <summary>
/// Finds the observation edges worth adding and those that can go, by greedy forward selection and backward elimination.
/// </summary>
/// <remarks>
/// At each step a quadratic estimate ranks the links, descent tries the first few, and the best of those is kept.
/// </remarks>
internal sealed class LinkSearch
{
    /// <summary>The most states, hidden and remembered ones included. Every trial solves the whole network densely.</summary>
    public const int MostStates = NetworkCost.MostDenseStates;

    // The shortlist holds as many links as this work allows, in cubed states, within these bounds.
    private const double ShortlistWork = 1e6;
    private const int ShortestList = 2;
    private const int LongestList = 12;

    private const int MostSteps = 60;
    private const double Tolerance = 1e-5;

    private readonly LinearModel model;
    private readonly WorkerPool pool;
    private readonly LinkEstimates estimates;
    private readonly int shortlist;

    public LinkSearch(LinearModel model, WorkerPool pool)
    {
        int states = model.Network.StateCount;
        if (states > MostStates)
        {
            throw new InvalidInputException(
                $"Ranking links solves the whole network, which is done up to {MostStates} states, with hidden and remembered "
                    + $"ones. This one has {states}. Rank them on a shorter stretch of it."
            );
        }

        this.model = model;
        this.pool = pool;
        estimates = new(model, pool);
        shortlist = Math.Clamp((int)(ShortlistWork / Math.Pow(states, 3)), ShortestList, LongestList);
    }

    /// <summary>
    /// The best gain for some links, by descent from a gain for any others; null if none is found that stabilizes.
    /// </summary>
    public LinkDesign? Design(IReadOnlySet<Link> links, Gain start)
    {
        var network = LinkDesign.NetworkOf(model.Network.Declared, links);
        var gain = model.SumWeights is null ? start.On(network).WithoutIntegrators() : start.On(network);
        var moved = model.On(network).ForScoring(gain);
        var cost = new NetworkCost(new SubsystemCost(moved.Network), pool);
        if (Stabilizer.Find(cost, moved, gain) is not { } best)
        {
            return null;
        }

        return new(links, best, new StructuredDescent(network, pool).Descend(cost, moved, best, MostSteps, Tolerance));
    }

    /// <summary>
    /// Each design has one link more than the one before, or one fewer. It ends when no link is left that works.
    /// </summary>
    public IEnumerable<(Link Link, LinkDesign Design)> Path(LinkDesign design, bool adding)
    {
        while (Next(design, adding) is { } step)
        {
            yield return step;
            design = step.Design;
        }
    }

    private (Link Link, LinkDesign Design)? Next(LinkDesign design, bool adding)
    {
        List<(Link Link, LinkDesign Design)> tried = [];
        foreach (var link in estimates.Rank(design, adding).Take(shortlist))
        {
            HashSet<Link> links = [.. design.Links];
            links.SymmetricExceptWith([link]);
            if (Design(links, design.Gain) is { } next)
            {
                tried.Add((link, next));
            }
        }

        return tried.Count > 0 ? tried.MinBy(trial => trial.Design.Cost) : null;
    }
}
