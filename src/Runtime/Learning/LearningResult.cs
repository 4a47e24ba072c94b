using MalspiGen.Learning;

namespace MalspiGen;

/// <summary>What one run learned.</summary>
public sealed class LearningResult
{
    internal LearningResult(Verdict verdict) => Verdict = verdict;

    /// <summary>The gain to use. With a safeguard it is the best that the data supports, which need not be the last.</summary>
    public Gain Gain => Verdict.Gain;

    /// <summary>How the run ended.</summary>
    public LearningOutcome Outcome => Verdict.Outcome;

    /// <summary>The gain after each iteration, starting with the initial gain.</summary>
    public IReadOnlyList<Gain> Gains => Verdict.Gains;

    /// <summary>
    /// The measured average stage cost per agent of each of <see cref="Gains"/>; infinite where the state blew up.
    /// </summary>
    public IReadOnlyList<double> SimulatedCosts => Verdict.MeasuredCosts;

    /// <summary>The standard deviation of the noise on each input in the last rollout.</summary>
    public IReadOnlyList<double> Exploration => Verdict.Exploration;

    /// <summary>
    /// The average stage cost per agent while samples were collected, or null if none were. Compare <see cref="SimulatedCosts"/>.
    /// </summary>
    public double? ExploringCost => Verdict.ExploringCost;

    /// <summary>The steps that were collected, those that found the exploration or the operating point included.</summary>
    public long Samples => Verdict.Samples;

    /// <summary>The further steps, without exploration, that measured <see cref="SimulatedCosts"/>.</summary>
    public long EvaluationSamples => Verdict.EvaluationSamples;

    /// <summary>Warnings and advice, one sentence or two each.</summary>
    public IReadOnlyList<string> Notes => Verdict.Notes;

    /// <summary>What the environment or a learner of your own threw, if either did.</summary>
    public Exception? Failure => Verdict.Failure;

    internal Verdict Verdict { get; }

    /// <summary>
    /// A new controller that runs <see cref="Gain"/>, with the targets, trims and limits that it was learned for.
    /// </summary>
    public Controller CreateController() => new(Gain, Verdict.Signals);
}

/// <summary>The state of a run after one iteration.</summary>
public sealed class LearningProgress
{
    internal LearningProgress(int iteration, Gain gain, double? simulatedCost)
    {
        Iteration = iteration;
        Gain = gain;
        SimulatedCost = simulatedCost;
    }

    /// <summary>The number of iterations done.</summary>
    public int Iteration { get; }

    /// <summary>The current gain.</summary>
    public Gain Gain { get; }

    /// <summary>Its measured cost, or null when measuring is off.</summary>
    public double? SimulatedCost { get; }
}
