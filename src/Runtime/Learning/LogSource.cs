using MalspiGen.Numerics;
using MalspiGen.Recipes;
using MalspiGen.Sampling;

namespace MalspiGen.Learning;

/// <summary>Recorded transitions, which all arrive in the first iteration.</summary>
internal sealed class LogSource(PreparedRun run, IEnumerable<Transition> transitions) : IDataSource
{
    public const int Batch = 1024;

    private readonly Network network = run.Plan.Network;

    public bool IsLive => false;

    public ExcitationMeter Meter { get; } = new(run.Plan);

    public IEnumerable<Rollout> Collect(int iteration, ILearner learner) =>
        iteration > 1 ? []
        : run.Settings.Recipe == Recipe.Paper ? [Whole()]
        : Batches(reuse: true);

    public double? Measure(Gain gain, ReadOnlySpan<double> limits) => null;

    private static ReadOnlySpan<double> Checked(ReadOnlyMemory<double> values, int length, string name, long number) =>
        values.Length != length
            ? throw new InvalidInputException($"Transition {number} has {values.Length} numbers in its {name}, not {length}.")
        : Vectors.MaxAbs(values.Span) < 1e60 ? values.Span
        : throw new InvalidInputException($"Transition {number} has NaN, infinity or a number beyond 1e60 in its {name}.");

    /// <summary>The paper recipe holds the whole log, and for a moment twice.</summary>
    private Rollout Whole()
    {
        List<Rollout> kept = [];
        int samples = 0;
        foreach (var batch in Batches(reuse: false))
        {
            kept.Add(batch);
            samples += batch.Count;
            MemoryEstimate.Require(run.Plan, run.Settings with { Samples = samples }, rolloutCopies: 3);
        }

        return Rollout.Join(network, kept);
    }

    private IEnumerable<Rollout> Batches(bool reuse)
    {
        var batch = Rollout.ForTransitions(network, Batch);
        long number = 0;
        foreach (var (state, inputs, costs, next) in transitions)
        {
            batch.Append(
                Checked(state, network.StateCount, "state", number),
                Checked(inputs, network.InputCount, "inputs", number),
                Checked(costs, network.AgentCount, "costs", number),
                Checked(next, network.StateCount, "next state", number)
            );
            number++;
            if (batch.Count == Batch)
            {
                Meter.Add(batch);
                yield return batch;
                batch = reuse ? batch : Rollout.ForTransitions(network, Batch);
                batch.Count = 0;
            }
        }

        if (number == 0)
        {
            throw new InvalidInputException("The log holds no transitions: it needs at least two complete rows in a row.");
        }

        if (batch.Count > 0)
        {
            Meter.Add(batch);
            yield return batch;
        }

        Meter.RequireExploration();
    }
}
