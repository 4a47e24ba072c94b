using MalspiGen.ModelFree.Critics;
using MalspiGen.ModelFree.Paper;
using MalspiGen.ModelFree.Pooled;
using MalspiGen.Numerics;
using MalspiGen.Sampling;

namespace MalspiGen.Learning;

/// <summary>
/// The memory that a run needs, worked out from sizes alone. It counts the large arrays, and is good to a factor of about 1.5.
/// </summary>
/// <param name="Bytes">What a run on one thread needs.</param>
/// <param name="ThreadBytes">What each further thread adds.</param>
/// <param name="Longest">The length of the longest array.</param>
internal sealed record MemoryEstimate(double Bytes, double ThreadBytes, double Longest)
{
    // The longest array that .NET allows, with room for a workspace to grow.
    private const double LongestArray = 1.6e9;

    /// <summary>Throws if the run would pass the settings' limit even on one thread.</summary>
    public static MemoryEstimate Require(CriticPlan plan, LearningSettings settings, int rolloutCopies = 1)
    {
        var estimate = Of(plan, settings);
        double bytes = estimate.Bytes + ((rolloutCopies - 1) * Rollout.BytesForTrajectory(plan.Network, settings.Samples));
        if (bytes <= settings.MemoryLimit && estimate.Longest <= LongestArray)
        {
            return estimate;
        }

        string cause =
            bytes > settings.MemoryLimit
                ? $"above the memory limit of {Describe(settings.MemoryLimit)}"
                : "some of it in arrays longer than .NET allows, whatever the memory limit";
        throw new InvalidInputException(
            $"The {settings.Architecture} architecture with the {settings.Recipe} recipe and {settings.Samples} samples needs "
                + $"about {Describe(bytes)}, {cause}. Its largest critic has {plan.Groups[0].Features} features. Use fewer "
                + "samples or iterations, a smaller architecture, Hops, or a higher limit."
        );
    }

    public static MemoryEstimate Of(CriticPlan plan, LearningSettings settings)
    {
        var network = plan.Network;
        double kept = 0;
        double scratch = 0;
        double samples = settings.Samples;
        foreach (var group in plan.Groups)
        {
            double states = group.Over.States;
            double size = group.Over.Size;
            double features = group.Features;
            double critics = group.Critics.Count;
            double shared = group.Kernel.IsGenerated
                ? group.Kernel.MomentCount
                : GeneralKernel.MomentBound(group.Over.States, group.Over.Inputs);
            double moments = shared + (critics * features);
            double targets = Monomials.LongCount(group.Over.States) + critics;
            double batch = (features + targets) * group.Kernel.Pitch;
            double dualLength = DualCoefficients.Pays(group.Critics.Count, group.Features) ? features : samples;
            var (own, temporary) = settings.Recipe switch
            {
                Recipe.Paper when samples < features => (
                    (states * states) + (critics * dualLength),
                    samples * (samples + (4 * size) + (3 * critics))
                ),
                Recipe.Paper => ((states * states) + (critics * features), moments + batch + (features * (features + critics))),
                Recipe.Pooled => (
                    moments + TargetMoments.Entries(group) + (4 * size * size),
                    batch + (features * ((2 * features) + critics + (size * size / 4)))
                ),
                _ => (0, 0),
            };
            kept += own;
            scratch = Math.Max(scratch, temporary + (12 * size * size));
        }

        for (int agent = 0; agent < network.AgentCount && settings.Recipe != Recipe.Paper; agent++)
        {
            var declared = network.Declared;
            double drivers = declared.StatesOf(network.StateSet(agent)) + network.InputsOf(network.StateSet(agent));
            double regressors = (2 * drivers) + declared.States(agent) + 8;
            double terms =
                Monomials.LongCount(declared.StatesOf(network.CostSet(agent)) + network.InputsOf(network.CostSet(agent)) + 1L)
                + 8;

            // The moments for one lag and for none are kept with two copies of a triangle. Deeper ones start only on demand,
            // within a budget of their own. A cost's sums are kept only while its fit is not exact.
            kept += (2 * regressors * regressors) + (terms * terms / 2) + (4 * Math.Pow(network.ObservedCount(agent), 2));
            scratch = Math.Max(scratch, Math.Max(regressors * (regressors + 520), terms * (terms + 520)));
        }

        double gains = (settings.Iterations + 40.0) * (network.GainCount + 16);
        double threadBytes = sizeof(double) * 1.25 * scratch;
        double bytes = Rollout.BytesForTrajectory(network, settings.Samples) + (sizeof(double) * (kept + gains)) + threadBytes;
        return new(bytes, threadBytes, Math.Max(scratch, (samples + 16) * Math.Max(network.StateCount, network.InputCount)));
    }

    /// <summary>The most threads that one run may have.</summary>
    public int ThreadsWithin(LearningSettings settings) =>
        (int)Math.Clamp(1 + ((settings.MemoryLimit - Bytes) / Math.Max(ThreadBytes, 1)), 1, settings.EffectiveThreads);

    /// <summary>The most runs that may go side by side, each on one thread.</summary>
    public int RunsWithin(LearningSettings settings) =>
        (int)Math.Clamp(settings.MemoryLimit / Bytes, 1, settings.EffectiveThreads);

    public static string Describe(double bytes) =>
        bytes >= 1 << 30
            ? FormattableString.Invariant($"{bytes / (1 << 30):#,0.#} GB")
            : FormattableString.Invariant($"{bytes / (1 << 20):0.#} MB");
}
