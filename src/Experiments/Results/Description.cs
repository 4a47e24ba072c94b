using MalspiGen.Analysis;

namespace MalspiGen.Experiments.Results;

internal sealed record FeatureCounts(long Indirect, long Direct, long Undecomposed, long Centralized);

/// <summary>Part (a) of the lemma: I_Q̂(i) is not everyone. The witness shares no cost with agent i.</summary>
internal sealed record LemmaPartA(bool Holds, int? Witness);

/// <summary>Part (b) for one j in I_GD(i): I_Q(j) is smaller than I_Q̂(i).</summary>
internal sealed record LemmaPartB(int J, bool Holds, SharedCost? Witness);

/// <summary>The bounds' terms n³, for accuracy, and n_x² n², for burn-in, where n counts a critic's states and inputs.</summary>
internal sealed record DimensionTerms(double Accuracy, double BurnIn);

internal sealed record AgentDescription(
    int States,
    int Inputs,
    IReadOnlyList<int> StateSet,
    IReadOnlyList<int> ObservationSet,
    IReadOnlyList<int> CostSet,
    IReadOnlyList<int> Value,
    IReadOnlyList<int> Gradient,
    IReadOnlyList<int> Direct,
    FeatureCounts Features,
    LemmaPartA LemmaA,
    LemmaPartB[] LemmaB,
    DimensionTerms DirectTerms,
    DimensionTerms IndirectTerms,
    AgentBounds? Bounds
);

/// <summary>What an architecture would cost. Critics over one set share a solve.</summary>
internal sealed record ArchitectureCost(
    Architecture Architecture,
    int Solves,
    int GeneratedSolves,
    long LargestFeatures,
    double Bytes
);

internal sealed record Recommendation(Architecture Architecture, long Samples, string Text);

/// <summary>The result of 'describe'.</summary>
internal sealed record Description(
    string Scenario,
    string? Source,
    bool Approximate,
    int? Hops,
    Recipe Recipe,
    int Samples,
    AgentDescription[] Agents,
    ArchitectureCost[] Architectures,
    string BoundsNote,
    Recommendation Recommendation
) : StoredDocument;
