using MalspiGen.Learners;
using MalspiGen.ModelBased.Survey;
using MalspiGen.Sampling;

namespace MalspiGen.Learning;

/// <summary>Where the loop's samples come from: a plant, an environment or a log.</summary>
/// <remarks>Each rollout is valid until the next is asked for.</remarks>
internal interface IDataSource
{
    /// <summary>The exploration of live data; null for a log, on which no gain can be tried.</summary>
    ExplorationLevels? Exploration { get; }

    /// <summary>A first look at the system, from which the operating point and a start are found.</summary>
    /// <remarks>A live source goes on until the caller has seen enough, or up to a limit.</remarks>
    IEnumerable<Rollout> Survey(SignalDefaults? defaults);

    /// <summary>The samples that are there before the first iteration.</summary>
    IEnumerable<Rollout> Recorded() => [];

    /// <summary>The samples that are new for a step, if there are any. Rounds count the steps from 1.</summary>
    Rollout? Collect(int round, ILearner learner) => null;

    /// <summary>A gain's cost without exploration; null if it cannot be measured.</summary>
    Measurement? Measure(Gain gain, ReadOnlySpan<double> limits) => null;

    /// <summary>Says that no more samples will be asked for, so that their memory can serve the verdict.</summary>
    void Release() { }

    /// <summary>Adds to the verdict what only the source knows.</summary>
    Verdict Complete(Verdict verdict);
}
