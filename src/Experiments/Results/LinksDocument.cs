namespace MalspiGen.Experiments.Results;

/// <summary>An observation edge: agent <paramref name="To"/> observes agent <paramref name="From"/>.</summary>
internal sealed record StoredLink(int From, int To);

/// <summary>An edge that is added or dropped, with the links and the J after it and all the steps before it.</summary>
internal sealed record LinkStep(int From, int To, int Links, double Cost);

/// <summary>All the edges of the design that a budget buys, and its J.</summary>
internal sealed record LinkChoice(StoredLink[] Edges, double Cost);

/// <summary>The result of 'links'.</summary>
/// <remarks>
/// The Riccati bound is for a controller that sees hidden states too, so with lags or sensor noise no number of links reaches it.
/// </remarks>
internal sealed record LinksDocument : StoredDocument
{
    public required string Scenario { get; init; }

    /// <summary>Whether the costs are a fitted model's, and not a plant's.</summary>
    public required bool Fitted { get; init; }

    /// <summary>The declared links. <see cref="Cost"/> is their best J.</summary>
    public required int Links { get; init; }

    public required double Cost { get; init; }

    public double? RiccatiCost { get; init; }

    public required LinkStep[] Add { get; init; }

    public required LinkStep[] Drop { get; init; }

    public LinkChoice? Budget { get; init; }

    public required string[] Notes { get; init; }
}
