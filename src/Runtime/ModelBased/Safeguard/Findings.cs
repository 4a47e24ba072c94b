using MalspiGen.Learners;

namespace MalspiGen.ModelBased.Safeguard;

// What the final check can find. Notes/ModelBasedNotes.cs has the words for each.

/// <summary>No model could be fitted: to too few samples, or else around an agent whose signals are dependent.</summary>
internal sealed record NoModel(long Samples, int SamplesNeeded, int Agent) : Finding;

/// <summary>No iteration was asked for, and the initial gain is unstable on the model, or may be.</summary>
internal sealed record DoubtfulStart : Finding;

/// <summary>Learning went on from a gain that was found on the model.</summary>
internal sealed record StartReplaced(bool RanAway) : Finding;

/// <summary>The initial gain is unstable, and no other can be shown to be stable.</summary>
internal sealed record UnstableStart(Finding Cause) : Finding;

/// <summary>A gain stabilizes the fitted model, but not every model that the data allows.</summary>
internal sealed record UnsupportedStabilizer : Finding;

/// <summary>Gains stabilize the fitted model, but none of them did well when it was tried.</summary>
internal sealed record StabilizerFailedTrials : Finding;

internal sealed record UnreachedMode(double Magnitude, int Agent) : Finding;

internal sealed record PatternCannotStabilize(bool ModesAreReached) : Finding;

internal sealed record NegatedGainIsStable : Finding;

internal sealed record LooksContinuous : Finding;

/// <summary>The effect of the inputs does not stand out from the noise.</summary>
internal sealed record Unexcited : Finding;

/// <summary>
/// In a log, the inputs follow from the readings, with too little else to tell the process from its controller.
/// </summary>
internal sealed record UnderFeedback : Finding;

/// <summary>In a log, a row's readings already show that row's inputs.</summary>
internal sealed record InputsActInSameRow : Finding;

internal sealed record IntegratorsCannotBeStabilized : Finding;

/// <summary>The data cannot show that any gain is stable, or only the initial one, which leaves the integrators unused.</summary>
internal sealed record StabilityUnproven(bool InitialIsStable) : Finding;

/// <summary>An agent's loop has a peak sensitivity Ms above the signals' limit.</summary>
internal sealed record SensitivityAboveLimit(int Agent, double Peak, double Limit) : Finding;

/// <summary>The signals weigh the inputs' moves, which the recipe cannot.</summary>
internal sealed record MovesIgnored : Finding;

/// <summary>The gain costs a share more than the best on the model, for a cause.</summary>
internal sealed record Shortfall(double Share, Finding Cause) : Finding;

/// <summary>Cheaper gains were refused, since some models that the data allows speak against them.</summary>
internal sealed record Detuned : Finding;

/// <summary>Critics made a gain that is cheaper on the model, and another of theirs was chosen.</summary>
internal sealed record PassedOver : Finding;

internal sealed record ModelContradicted : Finding;

internal sealed record StillFalling : Finding;

internal sealed record FlatCost : Finding;

/// <summary>The model needs more lags than the controllers remember, so the readings are not the whole state.</summary>
internal sealed record UnrememberedLags(int Lags) : Finding;

/// <summary>The fit's errors may leave the gain this share above the true optimum.</summary>
internal sealed record UncertainOptimum(double Share) : Finding;

/// <summary>A small gap on a model in which fresh noise makes much of the cost.</summary>
internal sealed record GapHiddenByNoise(double Share, double NoiseShare) : Finding;

internal sealed record ShortRecord(long Samples) : Finding;

/// <summary>Controllers with this memory would save a share of the best cost.</summary>
internal sealed record MemoryWouldPay(int PastStates, int PastInputs, double Saving) : Finding;

internal sealed record CorrelatedResiduals(int Agent, double Correlation, bool WithInputs, bool HasAllLags) : Finding;

/// <summary>A model of one half of the data predicts the other with this many times the noise's variance.</summary>
internal sealed record HalvesDisagree(int Agent, double Ratio) : Finding;

/// <summary>The model's errors grow with the inputs or the states, so its optimum need not be the system's.</summary>
internal sealed record MultiplicativeNoise(int Agent, bool WithInputs) : Finding;

internal sealed record CostNotQuadratic(int Agent, double Unexplained) : Finding;

internal sealed record CostHasLinearTerms(int Agent) : Finding;
