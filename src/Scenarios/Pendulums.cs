using MathNet.Numerics.Distributions;

namespace MalspiGen.Scenarios;

/// <summary>Six hanging pendulums joined by springs, with motors that saturate.</summary>
/// <remarks>The learner gets the graphs and a simulator, and no model.</remarks>
[Scenario(agents: 6, states: 2, inputs: 1, Hops = 1)]
[Topology(Coupling.State, Shape.TwoWayChain)]
public sealed partial class Pendulums
{
    public override string Source => "Our own nonlinear example: coupled pendulums near rest, with saturating torques";

    public override IEnvironment CreateEnvironment() => new Simulator(Network.AgentCount);

    /// <summary>Steps by semi-implicit Euler. Pendulum i's angle is state 2i, and its rate is state 2i + 1.</summary>
    private sealed class Simulator(int count) : IEnvironment
    {
        private const double TimeStep = 0.1;
        private const double Gravity = 9.81;
        private const double Damping = 0.3;
        private const double Stiffness = 2;
        private const double TorqueLimit = 2;
        private const double ProcessNoise = 0.1;

        private Random random = new(0);

        public void Reset(int seed, Span<double> state)
        {
            random = new Random(seed);
            foreach (ref double entry in state)
            {
                entry = Normal.Sample(random, 0, 0.1);
            }
        }

        public void Step(ReadOnlySpan<double> inputs, Span<double> state, Span<double> costs)
        {
            for (int i = 0; i < count; i++)
            {
                double angle = state[2 * i];
                double rate = state[(2 * i) + 1];
                costs[i] = (10 * angle * angle) + (rate * rate) + (0.1 * inputs[i] * inputs[i]);

                double left = i > 0 ? Math.Sin(state[2 * (i - 1)] - angle) : 0;
                double right = i + 1 < count ? Math.Sin(state[2 * (i + 1)] - angle) : 0;
                double motor = Math.Clamp(inputs[i], -TorqueLimit, TorqueLimit);
                double torque = motor + (Stiffness * (left + right)) - (Gravity * Math.Sin(angle)) - (Damping * rate);
                state[(2 * i) + 1] += (TimeStep * torque) + Normal.Sample(random, 0, ProcessNoise);
            }

            for (int i = 0; i < count; i++)
            {
                state[2 * i] += TimeStep * state[(2 * i) + 1];
            }
        }
    }
}
