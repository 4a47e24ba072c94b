using MalspiGen.Numerics;

namespace MalspiGen.Contracts;

/// <summary>Refuses settings that cannot work, before anything is allocated for them.</summary>
internal static class SettingsCheck
{
    /// <summary>Critics sum fourth powers of the signals, which below this stay far from overflow.</summary>
    public const double LargestMagnitude = 1e30;

    public static void Require(LearningSettings settings, Network network)
    {
        Require(Enum.IsDefined(settings.Architecture), "architecture", settings.Architecture, "one of the named values");
        Require(Enum.IsDefined(settings.Recipe), "recipe", settings.Recipe, "one of the named values");
        Require(Enum.IsDefined(settings.Step), "step", settings.Step, "one of the named values");
        Require(Enum.IsDefined(settings.Kernels), "kernels", settings.Kernels, "one of the named values");
        settings.CustomRecipe?.RequireSound();
        Require(settings.Iterations >= 0, "iterations", settings.Iterations, "at least 0");
        Require(settings.Samples >= 1, "samples", settings.Samples, "at least 1");
        Require(settings.EvaluationSteps >= 0, "evaluation steps", settings.EvaluationSteps, "at least 0");
        Require(settings.Threads is null or >= 1, "threads", settings.Threads, "at least 1");
        Require(settings.MemoryLimit > 0, "memory limit", settings.MemoryLimit, "above 0");
        Require(settings.Exploration > 0, "exploration", settings.Exploration, "above 0");
        Require(settings.Rate is null or (> 0 and < double.PositiveInfinity), "rate", settings.Rate, "finite and above 0");
        Require(settings.Floor is >= 0 and < double.PositiveInfinity, "floor", settings.Floor, "finite and at least 0");
        if (settings.Noise is { } noise)
        {
            MatrixInput.Read(
                [
                    [.. noise],
                ],
                1,
                network.AgentCount,
                "The noise, one number for each agent,"
            );
            Require(noise.Min() >= 0, "noise", noise.Min(), "at least 0");
        }

        RequireModerate([settings.Exploration], "exploration");
        RequireModerate([settings.Floor], "floor");
        RequireModerate(settings.Noise, "noise");
        RequireModerate(settings.InitialStateMean, "initial mean");
        RequireModerate(settings.InitialStateCovariance?.SelectMany(row => row ?? []), "initial covariance");
        RequireFit(settings.InitialGain, network, "initial gain");
        RequireFit(settings.PlayGain, network, "data-collection gain");
    }

    public static void RequireFit(Gain? gain, Network network, string name)
    {
        if (gain is not null && !network.HasSameGainLayout(gain.Network))
        {
            throw new InvalidInputException($"The {name} belongs to a network with other sizes, memory or observation sets.");
        }
    }

    // NaN is left for the check that names its place.
    private static void RequireModerate(IEnumerable<double>? values, string name)
    {
        double beyond = values?.FirstOrDefault(value => Math.Abs(value) >= LargestMagnitude) ?? 0;
        Require(beyond == 0, name, beyond, "below 1e30 in size");
    }

    private static void Require(bool holds, string name, object? value, string rule)
    {
        if (!holds)
        {
            throw new InvalidInputException(
                FormattableString.Invariant($"The setting '{name}' is {value}, but it must be {rule}.")
            );
        }
    }
}
