using MalspiGen.Extending;
using MathNet.Numerics.LinearAlgebra;

namespace ExampleLearners;

/// <summary>The natural policy gradient on the paper's critics: K_i ← K_i − α G_i Σ_O⁻¹, scaled to a fixed length.</summary>
/// <remarks>
/// G_i is agent i's gradient, and Σ_O the covariance of what it observes (Fazel, Ge, Kakade and Mesbahi, 2018).
/// </remarks>
internal sealed class NaturalGradient(LearnerContext context) : Learner
{
    private readonly Critics critics = context.CreateCritics(context.Settings.Architecture);
    private Samples? kept;

    /// <summary>"step" is the length of each agent's step, as the share by which it changes that agent's inputs.</summary>
    public static CustomRecipe Recipe { get; } = new("natural", context => new NaturalGradient(context))
    {
        Options = new Dictionary<string, double> { ["step"] = 0.05 },
    };

    public override void Improve(GainBlocks gain, Samples samples)
    {
        // LSTDQ is off-policy, so every rollout so far can evaluate this gain. A log comes whole each time.
        kept = context.Exploration.IsEmpty ? samples : samples.Keep(kept);
        critics.Evaluate(gain, kept);
        var gradient = critics.Gradient(context.Settings.Floor);
        for (int agent = 0; agent < context.Network.AgentCount; agent++)
        {
            if (context.Network.Inputs(agent) > 0)
            {
                Step(gain[agent], gradient[agent], Rows(samples.Observed(agent)), Rows(samples.Inputs(agent)));
            }
        }
    }

    private static Matrix<double> Rows(double[][] rows) => Matrix<double>.Build.DenseOfRowArrays(rows);

    private void Step(Span<double> gain, Span<double> gradient, Matrix<double> observed, Matrix<double> inputs)
    {
        var slope = Matrix<double>.Build.DenseOfRowMajor(inputs.RowCount, observed.RowCount, gradient.ToArray());
        var direction = slope * observed.TransposeAndMultiply(observed).PseudoInverse();
        double change = (direction * observed).FrobeniusNorm() / inputs.FrobeniusNorm();
        double[] entries = direction.ToRowMajorArray();
        for (int entry = 0; entry < gain.Length && change > 0; entry++)
        {
            gain[entry] -= context.Option("step") / change * entries[entry];
        }
    }
}
