using MalspiGen.Numerics;

namespace MalspiGen.Sampling;

internal static class EnvironmentSteps
{
    /// <summary>Takes one step, and overwrites the inputs with those that were really applied.</summary>
    public static void Apply(this IEnvironment environment, Span<double> inputs, Span<double> state, Span<double> costs)
    {
        environment.Step(inputs, state, costs);
        var applied = environment.AppliedInputs;
        if (applied.IsEmpty)
        {
            return;
        }

        if (applied.Length != inputs.Length)
        {
            throw new EnvironmentFailure($"The environment reported {applied.Length} applied input(s), not {inputs.Length}.");
        }

        if (!(Vectors.MaxAbs(applied) <= RunawayDetector.Overflowing))
        {
            throw new EnvironmentFailure("The environment reported NaN, infinity or a number beyond 1e60 as an applied input.");
        }

        applied.CopyTo(inputs);
    }
}
