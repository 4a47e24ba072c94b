using MalspiGen.Identification;
using MalspiGen.Numerics;
using MalspiGen.Recipes;
using MalspiGen.Safeguard;
using MalspiGen.Sampling;
using MalspiGen.Scheduling;

namespace MalspiGen.Learning;

/// <summary>Policy iteration on one fixed set of transitions.</summary>
internal static class LogRun
{
    public const int DefaultIterations = 200;

    private const int Batch = 1024;

    // The gain has settled when no input would change by more than this share of its RMS in the log.
    private const double Settled = 1e-4;

    public static LogLearningResult Learn(
        Scenario scenario,
        IEnumerable<Transition> transitions,
        LearningSettings settings,
        bool stopWhenSettled,
        CancellationToken cancellation
    )
    {
        var run = new PreparedRun(
            scenario,
            settings with
            {
                Samples = Batch,
                InitialStateMean = null,
                InitialStateCovariance = null,
            },
            plant: null
        );
        using var pool = new WorkerPool(settings.EffectiveThreads, cancellation);
        var learner = run.CreateLearner(pool);
        var guarded = learner as GuardedLearner;
        var (fitted, meter) = (guarded?.Fitted ?? new FittedModel(scenario.Network, pool), new ExcitationMeter(run.Plan));
        List<Rollout> kept = [];
        foreach (var batch in Batches(scenario.Network, transitions, reuse: guarded is not null))
        {
            meter.Add(batch);
            if (guarded is not null)
            {
                guarded.Add(batch);
                continue;
            }

            // The paper recipe holds the whole log, and for a moment twice.
            fitted.Add(batch);
            kept.Add(batch);
            MemoryEstimate.Require(run.Plan, settings with { Samples = (int)fitted.Samples }, rolloutCopies: 3);
        }

        if (fitted.Samples == 0)
        {
            throw new InvalidInputException("The log holds no transitions: it needs at least two complete rows in a row.");
        }

        var excitation = meter.Report();
        var whole = guarded is null ? Rollout.Join(scenario.Network, kept) : null;
        kept.Clear();
        List<Gain> gains = [run.InitialGain];
        bool settled = false;
        while (gains.Count <= settings.Iterations && !(settled && stopWhenSettled))
        {
            if (guarded is not null)
            {
                guarded.Improve();
            }
            else
            {
                learner.Learn(whole!);
            }

            if (!learner.Gain.IsFinite)
            {
                break;
            }

            settled = HasSettled(gains[^1], learner.Gain, fitted);
            gains.Add(learner.Gain.Clone());
        }

        var verdict = learner.Conclude(gains);
        if (verdict.Outcome == LearningOutcome.Diverged)
        {
            throw new InvalidInputException(verdict.Notes[0]);
        }

        var gain = verdict.Gain.IsFinite ? verdict.Gain : gains[^1];
        var stability = StabilityCheck.Run(fitted, run.InitialGain, gain, pool);
        bool diverged =
            !verdict.Gain.IsFinite
            || (
                guarded is null
                && stability is { Cost: double.PositiveInfinity, StableDraws: 0, InitialCost: < double.PositiveInfinity }
            );
        return new()
        {
            Gain = gain,
            Outcome = diverged ? LearningOutcome.Diverged : verdict.Outcome,
            Iterations = gains.Count - 1,
            Settled = settled,
            StabilityEvidence = StabilityCheck.Describe(stability),
            Notes = [.. verdict.Notes.Append(meter.OffsetWarning()).Append(run.Plan.Caveat).OfType<string>()],
            Transitions = fitted.Samples,
            Excitation = excitation,
            Stability = stability,
        };
    }

    private static IEnumerable<Rollout> Batches(Network network, IEnumerable<Transition> transitions, bool reuse)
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
                yield return batch;
                batch = reuse ? batch : Rollout.ForTransitions(network, Batch);
                batch.Count = 0;
            }
        }

        if (batch.Count > 0)
        {
            yield return batch;
        }
    }

    private static ReadOnlySpan<double> Checked(ReadOnlyMemory<double> values, int length, string name, long number) =>
        values.Length != length
            ? throw new InvalidInputException($"Transition {number} has {values.Length} numbers in its {name}, not {length}.")
        : Vectors.MaxAbs(values.Span) < 1e60 ? values.Span
        : throw new InvalidInputException($"Transition {number} has NaN, infinity or a number beyond 1e60 in its {name}.");

    private static bool HasSettled(Gain before, Gain after, FittedModel fitted)
    {
        var network = before.Network;
        for (int agent = 0, entry = 0; agent < network.AgentCount; agent++)
        {
            for (int input = 0; input < network.Inputs(agent); input++)
            {
                double change = 0;
                foreach (int seen in network.Observed(agent))
                {
                    for (int state = 0; state < network.States(seen); state++, entry++)
                    {
                        change += Math.Pow(after.Values[entry] - before.Values[entry], 2) * fitted[seen].StatePower(state);
                    }
                }

                if (change > Settled * Settled * fitted[agent].InputPower(input))
                {
                    return false;
                }
            }
        }

        return true;
    }
}
