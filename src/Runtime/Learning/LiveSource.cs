using MalspiGen.Recipes;
using MalspiGen.Sampling;

namespace MalspiGen.Learning;

/// <summary>A simulated plant or an environment, which gives a fresh rollout in each iteration.</summary>
/// <param name="run">The settings.</param>
/// <param name="sampler">Drives the system.</param>
/// <param name="record">Sees each rollout, and the step after it.</param>
internal sealed class LiveSource(PreparedRun run, Sampler sampler, Action<Rollout, Transition?>? record) : IDataSource
{
    private readonly Rollout rollout = Rollout.ForTrajectory(run.Plan.Network, run.Settings.Samples);

    public bool IsLive => true;

    public IEnumerable<Rollout> Collect(int iteration, ILearner learner)
    {
        var settings = run.Settings;
        sampler.Collect(settings.PlayGain ?? learner.PlayGain, settings.Exploration, iteration, learner.StateLimits, rollout);
        record?.Invoke(rollout, sampler.Close(rollout));
        return [rollout];
    }

    public double? Measure(Gain gain, ReadOnlySpan<double> limits) =>
        run.Settings.EvaluationSteps > 0 ? sampler.Measure(gain, run.Settings.EvaluationSteps, limits) : null;
}
