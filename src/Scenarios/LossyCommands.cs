using System.Numerics.Tensors;
using MathNet.Numerics.Distributions;

namespace MalspiGen.Scenarios;

/// <summary>Example 2 over a lossy radio: each agent's command arrives whole, or not at all, and nobody learns which.</summary>
/// <remarks>
/// The mean dynamics are linear, so a fitted model looks right, but the noise grows with the commands, and the model's best gain
/// is too high. The Q-functions are still quadratic on the same sets, so critics find the true optimum.
/// </remarks>
[Scenario(agents: 8, states: 3, inputs: 2)]
[Topology(Coupling.Observation | Coupling.Cost, Shape.Star)]
public partial class Example2Lossy
{
    public override string Source => "Syed and Bai, L4DC 2025, Example 2; the lost commands are our addition";

    public override LearningSettings Defaults => new() { AutoExploration = true };

    /// <summary>The probability that a command arrives.</summary>
    public virtual double Arrival => 0.5;

    public override IEnvironment CreateEnvironment() => new Simulator(Network, Arrival);

    /// <summary>No agent drives another, so each steps on its own. The cost is on the commands that were sent.</summary>
    private sealed class Simulator(Network network, double arrival) : IEnvironment
    {
        private const int States = 3;
        private const int Inputs = 2;

        private Random random = new(0);

        public void Reset(int seed, Span<double> state)
        {
            random = new Random(seed);
            foreach (ref double entry in state)
            {
                entry = Normal.Sample(random, 0, 1);
            }
        }

        public void Step(ReadOnlySpan<double> inputs, Span<double> state, Span<double> costs)
        {
            for (int agent = 0; agent < network.AgentCount; agent++)
            {
                costs[agent] = Cost(network.CostSet(agent), state, inputs);
            }

            Span<double> before = stackalloc double[States];
            for (int agent = 0; agent < network.AgentCount; agent++)
            {
                var own = state.Slice(States * agent, States);
                own.CopyTo(before);
                bool hasArrived = random.NextDouble() < arrival;
                for (int row = 0; row < States; row++)
                {
                    double push = hasArrived ? Dot(PaperExample.B[row], inputs[(Inputs * agent)..]) : 0;
                    own[row] = Dot(PaperExample.A[row], before) + push + Normal.Sample(random, 0, 1);
                }
            }
        }

        private static double Cost(IReadOnlyList<int> members, ReadOnlySpan<double> state, ReadOnlySpan<double> inputs)
        {
            double cost = 0;
            foreach (int first in members)
            {
                cost += Dot(inputs.Slice(Inputs * first, Inputs), inputs[(Inputs * first)..]);
                foreach (int second in members)
                {
                    double weight = PaperExample.StateWeight(first, second, members.Count);
                    cost += weight * Dot(state.Slice(States * first, States), state[(States * second)..]);
                }
            }

            return cost;
        }

        private static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right) =>
            TensorPrimitives.Dot(left, right[..left.Length]);
    }
}

/// <summary>The same when so few commands arrive that the best gain for the mean dynamics is unstable in mean square.</summary>
[Scenario(agents: 8, states: 3, inputs: 2)]
public sealed partial class Example2Lossy30 : Example2Lossy
{
    public override double Arrival => 0.3;
}
