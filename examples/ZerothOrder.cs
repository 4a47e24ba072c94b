using System.Numerics.Tensors;
using MalspiGen;
using MalspiGen.Extending;
using MathNet.Numerics.Distributions;

namespace ExampleLearners;

/// <summary>
/// The zeroth-order distributed policy gradient (ZODPO; Li, Tang, Zhang and Li, 2022). It has no critics: each rollout tries a
/// random change to every K_i, and each agent moves against its change as far as the cost rose.
/// </summary>
/// <remarks>
/// As in Jing and others (2024), agent i counts only the costs in I_GD(i). A running mean of those is taken off, which leaves the
/// estimate unbiased and far less noisy. As in ZODPO, the cost is truncated, since a trial can be unstable.
/// </remarks>
internal sealed class ZerothOrder(LearnerContext context) : Learner
{
    private readonly Network network = context.Network;
    private readonly Random random = new(context.Settings.Seed);
    private readonly GainBlocks directions = new(new Gain(context.Network));
    private readonly double[] baselines = new double[context.Network.AgentCount];

    /// <summary>
    /// "radius" is the length of each trial's change to K_i, "horizon" the samples in a trial, and "rate" the step on the
    /// gradient of log J. These values are tuned to Example 1, and other plants need their own.
    /// </summary>
    public static CustomRecipe Recipe { get; } = new("zeroth", context => new ZerothOrder(context))
    {
        Options = new Dictionary<string, double> { ["radius"] = 1.4, ["horizon"] = 10, ["rate"] = 0.008 },
    };

    public override int RolloutsInIteration => (int)(context.Settings.Samples / context.Option("horizon"));

    public override GainBlocks Gradient { get; } = new(new Gain(context.Network));

    public override void PlanRollout(GainBlocks gain)
    {
        // The changes to the gain do the exploring, so the inputs need no noise.
        context.Exploration.Clear();
        for (int agent = 0; agent < network.AgentCount; agent++)
        {
            var direction = directions[agent];
            foreach (ref double entry in direction)
            {
                entry = Normal.Sample(random, 0, 1);
            }

            TensorPrimitives.Divide(direction, TensorPrimitives.Norm(direction), direction);
            TensorPrimitives.MultiplyAdd(direction, context.Option("radius"), gain[agent], gain[agent]);
        }
    }

    public override void Improve(GainBlocks gain, Samples samples)
    {
        if (context.Exploration.IsEmpty || context.Settings.PlayGain is not null)
        {
            throw new NotSupportedException("It must try gains of its own, so it cannot use a log or a data-collection gain.");
        }

        double[] costs = [.. Enumerable.Range(0, network.AgentCount).Select(agent => samples.Costs(agent).Average())];
        for (int agent = 0; agent < network.AgentCount; agent++)
        {
            double cost = network.GradientSet(agent).Sum(other => costs[other]);
            double baseline = baselines[agent] > 0 ? baselines[agent] : cost;
            double rise = Math.Min(cost - baseline, baseline);
            TensorPrimitives.Multiply(directions[agent], rise * gain[agent].Length / context.Option("radius"), Gradient[agent]);
            double rate = baseline > 0 ? context.Option("rate") / baseline : 0;
            TensorPrimitives.MultiplyAdd(Gradient[agent], -rate, gain[agent], gain[agent]);
            baselines[agent] = baseline + (0.1 * rise);
        }
    }
}
