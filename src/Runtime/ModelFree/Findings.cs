using MalspiGen.Learners;

namespace MalspiGen.ModelFree;

// What critics can find. Notes/ModelFreeNotes.cs has the words for each.

/// <summary>Some critics had fewer samples than features, and use the minimum-norm estimate.</summary>
internal sealed record Underdetermined(int Critics, long Features, int Samples) : Finding;

/// <summary>Some critics' samples were dependent, and they use the minimum-norm estimate.</summary>
internal sealed record DependentSamples : Finding;

internal sealed record TooFewSamples(long Features, long Samples, long Needed) : Finding;

/// <summary>The samples do not show that the gain stabilizes the set of some critic.</summary>
internal sealed record UnstableOnCritics : Finding;

internal sealed record NoisyCritics : Finding;

/// <summary>The trust region has not recovered from a retreat.</summary>
internal sealed record ShortenedSteps : Finding;

/// <summary>Hops left agents out of the critics, and that matters.</summary>
internal sealed record TruncatedCritics : Finding;

internal sealed record WastefulArchitecture(Architecture Architecture) : Finding;
