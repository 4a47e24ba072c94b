namespace MalspiGen.ModelBased.Synthesis;

/// <summary>An observation edge: the controller of <paramref name="To"/> reads the states of <paramref name="From"/>.</summary>
internal readonly record struct Link(int From, int To);

/// <summary>A set of observation edges, with the best gain that descent found for it.</summary>
internal sealed record LinkDesign(IReadOnlySet<Link> Links, Gain Gain, double Cost)
{
    public static HashSet<Link> LinksOf(Network network) =>
        [
            .. from to in Enumerable.Range(0, network.AgentCount)
            from seen in network.ObservationSet(to)
            where seen != to
            select new Link(seen, to),
        ];

    public static Network NetworkOf(Network network, IEnumerable<Link> links)
    {
        var seen = links.ToLookup(link => link.To, link => link.From);
        return network.WithObservation(
            Enumerable.Range(0, network.AgentCount).Select(to => seen[to].Append(to).Order().ToList())
        );
    }
}
