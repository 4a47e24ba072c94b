using MalspiGen.Identification;
using MalspiGen.Recipes;
using MalspiGen.Sampling;

namespace MalspiGen.Learning;

/// <summary>Where the loop's samples come from: a plant, an environment or a log.</summary>
internal interface IDataSource
{
    /// <summary>Whether gains can be tried on the system, as they cannot on a log.</summary>
    bool IsLive { get; }

    /// <summary>Gives the model a first look at the system, from which the operating point and a start are found.</summary>
    void Survey(FittedModel fitted, Commissioning commissioning);

    /// <summary>The samples that are new in an iteration. Each rollout is valid until the next is asked for.</summary>
    IEnumerable<Rollout> Collect(int iteration, ILearner learner);

    /// <summary>A gain's cost without exploration; null if it cannot be measured.</summary>
    Measurement? Measure(Gain gain, ReadOnlySpan<double> limits);

    /// <summary>Says that no more samples will be asked for, so that their memory can serve the verdict.</summary>
    void Release() { }

    /// <summary>Adds to the verdict what only the source knows.</summary>
    Verdict Complete(Verdict verdict);
}
