using System.Runtime.CompilerServices;
using MalspiGen.Numerics;

namespace MalspiGen.Sampling;

/// <summary>Steps an environment under a gain, a burst at a time, and checks all that it returns.</summary>
/// <param name="network">The augmented network.</param>
/// <param name="environment">The system.</param>
/// <param name="preprocessor">Null when the environment's states and inputs are the learner's own.</param>
/// <param name="cancellation">Stops the run.</param>
internal sealed class Stepper(
    Network network,
    IEnvironment environment,
    Preprocessor? preprocessor,
    CancellationToken cancellation
)
{
    /// <summary>Samples are kept by time for a cache line's worth of steps, then turned into a rollout's rows.</summary>
    public const int Burst = 8;

    private readonly PreprocessedEnvironment? preprocessed =
        preprocessor is null ? null : new(network, environment, preprocessor);
    private readonly SparseRows feedback = new(network.StateCount);
    private long episodes;

    /// <summary>A row for each step of the last burst, and one for the state that followed.</summary>
    public Matrix States { get; } = new(Burst + 1, network.StateCount);

    public Matrix Inputs { get; } = new(Burst, network.InputCount);

    public Matrix Costs { get; } = new(Burst, network.AgentCount);

    /// <inheritdoc cref="Sampler.Exploration"/>
    public required double[] Exploration { get; init; }

    public required INoiseStream Dither { get; init; }

    public RunawayDetector Runaway { get; } = new();

    /// <summary>Sees each step that explores.</summary>
    public Action<Transition>? Record { get; init; }

    /// <summary>Whether the environment has ended the episode.</summary>
    public bool HasEnded { get; private set; }

    /// <summary>Starts an episode in row 0, and returns the initial state's largest entry.</summary>
    public double Start(Gain gain, int episode, bool isScoring = false)
    {
        (environment as IScoredEnvironment)?.IsScoring = isScoring;
        gain.WriteTo(feedback, network);
        States.Row(0).Clear();
        HasEnded = false;
        episodes += isScoring ? 0 : 1;
        try
        {
            if (preprocessed is null)
            {
                environment.Reset(episode, States.Row(0));
            }
            else
            {
                preprocessed.Reset(gain, episode, States.Row(0));
            }
        }
        catch (Exception exception) when (exception is not EnvironmentFailure && !cancellation.IsCancellationRequested)
        {
            throw new EnvironmentFailure(exception);
        }

        return Magnitude(States.Row(0), "state");
    }

    /// <summary>
    /// Takes up to <paramref name="count"/> steps from the state in row 0, and returns how many stayed within bounds. It
    /// also stops after a step that ends the episode.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Advance(int time, int count, bool explore, ReadOnlySpan<double> limits)
    {
        cancellation.ThrowIfCancellationRequested();
        for (int step = 0; step < count; step++)
        {
            Span<double> input = Inputs.Row(step);
            Span<double> state = States.Row(step + 1);
            feedback.Multiply(States.Row(step), input);
            if (explore)
            {
                Dither.AddNoise(input, Exploration);
            }

            if (!(Vectors.MaxAbs(input) <= RunawayDetector.Overflowing))
            {
                return step;
            }

            States.Row(step).CopyTo(state);
            bool isLast = Step(input, state, Costs.Row(step));
            double magnitude = Magnitude(state, "state");
            Magnitude(Costs.Row(step), "cost");
            if (Exceeds(state, limits) || Runaway.HasRunAway(time + step, magnitude))
            {
                return step;
            }

            if (explore && Record is not null)
            {
                Record(Recorded(step));
            }

            if (isLast)
            {
                HasEnded = true;
                return step + 1;
            }
        }

        return count;
    }

    private static bool Exceeds(ReadOnlySpan<double> state, ReadOnlySpan<double> limits)
    {
        bool exceeds = false;
        for (int k = 0; k < limits.Length; k++)
        {
            exceeds |= Math.Abs(state[k]) > limits[k];
        }

        return exceeds;
    }

    /// <summary>Returns whether the step ended its episode.</summary>
    private bool Step(Span<double> input, Span<double> state, Span<double> costs)
    {
        try
        {
            if (preprocessed is null)
            {
                environment.Apply(input, state, costs);
            }
            else
            {
                preprocessed.Step(input, state, costs);
            }

            return environment.HasEpisodeEnded;
        }
        catch (Exception exception) when (exception is not EnvironmentFailure && !cancellation.IsCancellationRequested)
        {
            throw new EnvironmentFailure(exception);
        }
    }

    private Transition Recorded(int step)
    {
        double[] readings = preprocessed?.LastReadings ?? States.Row(step).ToArray();
        double[] commands = preprocessed?.LastCommands ?? Inputs.Row(step).ToArray();
        return new(readings, commands, Costs.Row(step).ToArray(), default) { Episode = episodes - 1 };
    }

    /// <summary>No step can follow an episode's last state, so its row has no inputs and no costs.</summary>
    public Transition LastOfEpisode()
    {
        double[] readings = preprocessed?.Readings.ToArray() ?? States.Row(0).ToArray();
        return new(readings, Missing(network.InputCount), Missing(network.AgentCount), default) { Episode = episodes - 1 };

        static double[] Missing(int count) => [.. Enumerable.Repeat(double.NaN, count)];
    }

    private double Magnitude(ReadOnlySpan<double> values, string kind) =>
        Vectors.MaxAbs(values) is var largest && double.IsFinite(largest) ? largest : throw NotFinite(values.ToArray(), kind);

    private EnvironmentFailure NotFinite(double[] values, string kind)
    {
        int index = Array.FindIndex(values, value => !double.IsFinite(value));
        int agent =
            kind == "cost" ? index : Enumerable.Range(0, network.AgentCount).Last(agent => network.StateOffset(agent) <= index);
        return new($"The environment returned {(double.IsNaN(values[index]) ? "NaN" : "infinity")} in agent {agent}'s {kind}.");
    }
}
