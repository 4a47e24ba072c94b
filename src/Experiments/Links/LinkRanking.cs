using MalspiGen.Analysis;
using MalspiGen.Experiments.Results;
using MalspiGen.ModelBased.Synthesis;
using MalspiGen.Scheduling;

namespace MalspiGen.Experiments.Links;

/// <summary>Greedy forward and backward selection from a scenario's own observation edges, as far as a budget asks.</summary>
internal sealed class LinkRanking
{
    private readonly Scenario scenario;
    private readonly LinkSubject subject;
    private readonly LinkSearch search;
    private readonly HashSet<Link> declared;
    private readonly int? budget;
    private readonly int additions;
    private readonly int removals;

    /// <param name="scenario">The scenario.</param>
    /// <param name="subject">What to rank on.</param>
    /// <param name="steps">The edges to rank each way.</param>
    /// <param name="budget">The number of links to choose, if any.</param>
    /// <param name="pool">The threads.</param>
    public LinkRanking(Scenario scenario, LinkSubject subject, int steps, int? budget, WorkerPool pool)
    {
        this.scenario = scenario;
        this.subject = subject;
        this.budget = budget;
        search = new(subject.Model, pool);
        declared = LinkDesign.LinksOf(scenario.Network);
        int agents = scenario.Network.AgentCount;
        int beyond = (budget ?? declared.Count) - declared.Count;
        additions = Math.Min(Math.Max(steps, beyond), (agents * (agents - 1)) - declared.Count);
        removals = Math.Min(Math.Max(steps, -beyond), declared.Count);
    }

    /// <summary>The most designs that are found, each of which is reported as one unit of progress.</summary>
    public int Work => 1 + additions + removals;

    public LinksDocument Run(Action<double> advance)
    {
        var start = search.Design(declared, subject.Start)
            ?? throw new InvalidInputException(
                "No stabilizing gain was found for the scenario's own observation edges, so there is no cost to start from. "
                    + "Declare more edges, and let 'links' find those that can go."
            );
        advance(1);
        var added = Walk(start, adding: true, additions, advance);
        var dropped = Walk(start, adding: false, removals, advance);
        LinkDesign[] designs = [start, .. added.Concat(dropped).Select(step => step.Design)];
        var chosen = designs.Where(design => design.Links.Count <= budget).MaxBy(design => design.Links.Count);
        return new()
        {
            Scenario = scenario.Name,
            Fitted = subject.IsFitted,
            Links = declared.Count,
            Cost = start.Cost,
            RiccatiCost = Summary.Finite(Riccati.Cost(subject.Model.ForScoring(start.Gain), start.Gain)),
            Add = [.. added.Select(Store)],
            Drop = [.. dropped.Select(Store)],
            Budget = chosen is null ? null : Store(chosen),
            Notes = [.. Notes(dropped.Count)],
        };
    }

    private static LinkStep Store((Link Link, LinkDesign Design) step) =>
        new(step.Link.From, step.Link.To, step.Design.Links.Count, step.Design.Cost);

    private static LinkChoice Store(LinkDesign design) =>
        new(
            [.. design.Links.OrderBy(link => (link.To, link.From)).Select(link => new StoredLink(link.From, link.To))],
            design.Cost
        );

    private List<(Link Link, LinkDesign Design)> Walk(LinkDesign start, bool adding, int most, Action<double> advance)
    {
        List<(Link, LinkDesign)> steps = [];
        foreach (var step in search.Path(start, adding).Take(most))
        {
            steps.Add(step);
            advance(1);
        }

        advance(most - steps.Count);
        return steps;
    }

    private IEnumerable<string> Notes(int dropped)
    {
        if (dropped < removals)
        {
            string unmet = budget < declared.Count - dropped ? $", so the budget of {budget} is not met" : "";
            yield return $"No stabilizing gain was found with fewer than {declared.Count - dropped} links{unmet}.";
        }

        if (subject.IsFitted)
        {
            yield return "These are the fitted model's costs. Its errors make every link seem to save a little, so confirm "
                + "small savings by learning on the new edges.";
        }
    }
}
