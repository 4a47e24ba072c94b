using MalspiGen.Numerics;

namespace MalspiGen.Contracts;

/// <summary>Refuses settings that cannot work, before anything is allocated for them.</summary>
internal static class SettingsCheck
{
    public static void Require(LearningSettings settings, Network network)
    {
        Require(Enum.IsDefined(settings.Architecture), "architecture", settings.Architecture, "one of the named values");
        Require(Enum.IsDefined(settings.Recipe), "recipe", settings.Recipe, "one of the named values");
        Require(Enum.IsDefined(settings.Step), "step", settings.Step, "one of the named values");
        Require(Enum.IsDefined(settings.Kernels), "kernels", settings.Kernels, "one of the named values");
        Require(settings.Iterations >= 0, "iterations", settings.Iterations, "at least 0");
        Require(settings.Samples >= 1, "samples", settings.Samples, "at least 1");
        Require(settings.EvaluationSteps >= 0, "evaluation steps", settings.EvaluationSteps, "at least 0");
        Require(settings.Threads is null or >= 1, "threads", settings.Threads, "at least 1");
        Require(settings.MemoryLimit > 0, "memory limit", settings.MemoryLimit, "above 0");
        Require(settings.Exploration is > 0 and < 1e30, "exploration", settings.Exploration, "above 0 and below 1e30");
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
