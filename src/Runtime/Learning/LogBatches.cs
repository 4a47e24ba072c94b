using MalspiGen.Numerics;
using MalspiGen.Sampling;

namespace MalspiGen.Learning;

/// <summary>Checks recorded transitions, and gathers them into rollouts.</summary>
internal sealed class LogBatches(Network network, IEnumerable<Transition> transitions, Preprocessor? preprocessor)
{
    public const int Size = 1024;

    // Summed over an open-loop log, an error would drift without bound. A critic may start from any sum, so this share leaks a
    // step.
    private const double SumLeak = 0.05;

    /// <summary>The transitions in the last whole pass.</summary>
    public long Count { get; private set; }

    /// <summary>Each state's least and greatest reading in the survey.</summary>
    public (double Min, double Max)[] Ranges { get; } =
    [.. Enumerable.Repeat((double.PositiveInfinity, double.NegativeInfinity), network.StateCount)];

    /// <summary>The readings and inputs alone, as deviations if there is an operating point.</summary>
    /// <param name="reuse">Whether each batch may overwrite the one before.</param>
    /// <param name="onFirst">Sees the first transition before it is converted.</param>
    public IEnumerable<Rollout> Unaugmented(bool reuse, Action<Transition>? onFirst = null)
    {
        var state = new double[network.StateCount];
        var next = new double[network.StateCount];
        var inputs = new double[network.InputCount];
        var noCosts = new double[network.AgentCount];
        return Gather(network, reuse, (transition, follows, batch) =>
        {
            onFirst?.Invoke(transition);
            onFirst = null;
            Widen(transition.State.Span);
            Subtract(transition.State.Span, preprocessor?.Point.Targets, state);
            Subtract(transition.NextState.Span, preprocessor?.Point.Targets, next);
            Subtract(transition.Inputs.Span, preprocessor?.Point.Trims, inputs);
            batch.Append(state, inputs, transition.Costs.IsEmpty ? noCosts : transition.Costs.Span, next, follows);
        });
    }

    /// <summary>
    /// What critics learn on: with memory and costs, and without the first steps of an episode, whose past is unknown.
    /// </summary>
    public IEnumerable<Rollout> Augmented(bool reuse)
    {
        var agents = Enumerable.Range(0, network.AgentCount);
        int warmUp = agents.Max(agent => Math.Max(network.PastStates(agent), network.PastInputs(agent)));
        int[] sums = [.. agents.SelectMany(SumPositions)];
        var state = new double[network.Augmented.StateCount];
        var next = new double[state.Length];
        var inputs = new double[network.InputCount];
        var costs = new double[network.AgentCount];
        int age = 0;
        var batches = Gather(network.Augmented, reuse, (transition, follows, batch) =>
        {
            age = follows ? age + 1 : 0;
            if (!follows)
            {
                preprocessor!.Begin(transition.State.Span, next);
            }

            Array.ForEach(sums, sum => next[sum] *= 1 - SumLeak);
            next.CopyTo(state, 0);
            Subtract(transition.Inputs.Span, preprocessor!.Point.Trims, inputs);
            transition.Costs.Span.CopyTo(costs);
            preprocessor.WriteCosts(state, inputs, costs);
            preprocessor.Advance(next, inputs, transition.NextState.Span);
            if (age >= warmUp)
            {
                batch.Append(state, inputs, costs, next);
            }
        });
        foreach (var batch in batches)
        {
            preprocessor!.FinishSums(batch);
            yield return batch;
        }

        IEnumerable<int> SumPositions(int agent) =>
            Enumerable.Range(network.Augmented.StateOffset(agent) + network.Memory(agent).FirstSum, network.Integrators(agent));
    }

    private static void Subtract(ReadOnlySpan<double> values, double[]? origin, Span<double> result)
    {
        values.CopyTo(result);
        if (origin is not null)
        {
            Vectors.AddScaled(result, -1, origin);
        }
    }

    private static void Require(ReadOnlyMemory<double> values, int length, string name, long number)
    {
        if (values.Length != length)
        {
            throw new InvalidInputException($"Transition {number} has {values.Length} numbers in its {name}, not {length}.");
        }

        if (!(Vectors.MaxAbs(values.Span) < 1e60))
        {
            throw new InvalidInputException($"Transition {number} has NaN, infinity or a number beyond 1e60 in its {name}.");
        }
    }

    private void Widen(ReadOnlySpan<double> readings)
    {
        for (int state = 0; preprocessor is not null && state < readings.Length; state++)
        {
            Ranges[state] = (Math.Min(Ranges[state].Min, readings[state]), Math.Max(Ranges[state].Max, readings[state]));
        }
    }

    private IEnumerable<Rollout> Gather(Network layout, bool reuse, Action<Transition, bool, Rollout> append)
    {
        var batch = Rollout.ForTransitions(layout, Size);
        var last = new double[network.StateCount];
        long? episode = null;
        long number = 0;
        foreach (var given in transitions)
        {
            var transition = preprocessor?.ComputesCosts == true ? given with { Costs = default } : given;
            Require(transition, number++);
            append(transition, transition.Episode == episode && transition.State.Span.SequenceEqual(last), batch);
            transition.NextState.Span.CopyTo(last);
            episode = transition.Episode;
            if (batch.Count == Size)
            {
                yield return batch;
                batch = reuse ? batch : Rollout.ForTransitions(layout, Size);
                batch.Clear();
            }
        }

        RequireCount(number);
        if (batch.Count > 0)
        {
            yield return batch;
        }
    }

    private void Require(Transition transition, long number)
    {
        Require(transition.State, network.StateCount, "state", number);
        Require(transition.Inputs, network.InputCount, "inputs", number);
        Require(transition.Costs, preprocessor?.ComputesCosts == true ? 0 : network.AgentCount, "costs", number);
        Require(transition.NextState, network.StateCount, "next state", number);
    }

    private void RequireCount(long count)
    {
        if (Count > 0 && count != Count)
        {
            throw new InvalidInputException(
                $"The log gave {Count} transitions, and then {count}. With signals or memory this recipe reads it twice, so it "
                + "must repeat."
            );
        }

        Count =
            count > 0
                ? count
                : throw new InvalidInputException("The log holds no transitions: it needs at least two complete rows in a row.");
    }
}
