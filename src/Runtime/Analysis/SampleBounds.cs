using MalspiGen.Learning;
using MalspiGen.Models;
using MalspiGen.Networks;
using MalspiGen.Numerics;

namespace MalspiGen.Analysis;

/// <summary>The constants of the paper's theorem on one set of agents.</summary>
/// <param name="Tau">τ in ‖Lᵏ‖ ≤ τ ρᵏ, for the closed loops of both the evaluated and the data-collection gain.</param>
/// <param name="Rho">ρ, which the paper leaves free: here halfway from the larger spectral radius to 1.</param>
/// <param name="SigmaBar">σ̄.</param>
/// <param name="W">W_i.</param>
internal sealed record SetConstants(double Tau, double Rho, double SigmaBar, double W);

/// <summary>One agent's bounds on the samples for an error of ε, less their unknown polylogarithmic factors.</summary>
/// <param name="Direct">The constants on I_Q̂(i).</param>
/// <param name="Indirect">The constants on I_Q(i).</param>
/// <param name="Weights">The paper's w_j for each j in I_GD(i): ‖Q_j‖ over the sum of these.</param>
/// <param name="Epsilon">ε.</param>
/// <param name="DirectSamples">From the theorem.</param>
/// <param name="LoosenedDirectSamples">
/// The same with ‖Q̂_i‖ raised to the sum of the ‖Q_j‖, which is what the paper compares with.
/// </param>
/// <param name="IndirectSamples">From the corollary.</param>
internal sealed record AgentBounds(
    SetConstants Direct,
    SetConstants Indirect,
    double[] Weights,
    double Epsilon,
    double DirectSamples,
    double LoosenedDirectSamples,
    double IndirectSamples
);

/// <summary>Evaluates the direct theorem and the indirect corollary on a plant with exact sets. Norms are spectral.</summary>
internal sealed class SampleBounds(Plant plant, PreparedRun run)
{
    /// <summary>ε as a share of the Frobenius norm of the true Q̂_i.</summary>
    public const double RelativeError = 0.1;

    /// <summary>The most states in a direct set, since each power of its closed loop takes an SVD.</summary>
    public const int LargestSet = 150;

    private readonly Dictionary<IReadOnlyList<int>, SetConstants> constants = new(AgentSetComparer.Instance);
    private readonly Dictionary<int, double> valueNorms = [];
    private readonly Workspace workspace = new();

    private Network Network => plant.Network;

    public static bool IsAffordable(Network network) =>
        Enumerable.Range(0, network.AgentCount).All(agent => network.StatesOf(network.DirectSet(agent)) <= LargestSet);

    public AgentBounds Of(int agent)
    {
        var direct = Network.DirectSet(agent);
        var dependents = Network.GradientSet(agent);
        var q = ExactAnalysis.Q(plant, run.InitialGain, new(Network, direct), [.. dependents]);
        double epsilon = RelativeError * Math.Sqrt(q.Dot(q));
        double total = dependents.Sum(ValueNorm);

        // With the paper's weights, ‖Q_j‖ / w_j is the sum of the norms for every j.
        return new(
            Constants(direct),
            Constants(Network.ValueSet(agent)),
            [.. dependents.Select(j => total > 0 ? ValueNorm(j) / total : 1.0 / dependents.Count)],
            epsilon,
            Samples(direct, Norm(q), epsilon),
            Samples(direct, total, epsilon),
            dependents.Max(j => Samples(Network.ValueSet(j), total, epsilon))
        );
    }

    /// <summary>The smallest τ for this ρ. Once one power is within ρᵏ, submultiplicativity bounds all that follow.</summary>
    internal static double Tau(Matrix loop, double rho)
    {
        var step = 1 / rho * loop;
        double tau = 1;
        for (var power = step; Math.Sqrt(power.Dot(power)) is > 1 and var ceiling; power *= step)
        {
            double norm = ceiling > tau ? Norm(power) : tau;
            if (ceiling > tau && norm <= 1)
            {
                break;
            }

            tau = Math.Max(tau, norm);
        }

        return tau;
    }

    private static double Norm(Matrix matrix) => matrix.Rows * matrix.Columns == 0 ? 0 : matrix.ToMathNet().L2Norm();

    private double ValueNorm(int agent) =>
        valueNorms.TryGetValue(agent, out double norm)
            ? norm
            : valueNorms[agent] = Norm(ExactAnalysis.Q(plant, run.InitialGain, new(Network, Network.ValueSet(agent)), [agent]));

    private double Samples(IReadOnlyList<int> set, double norm, double epsilon)
    {
        double states = Network.StatesOf(set);
        double size = states + Network.InputsOf(set);
        double accuracy = epsilon > 0 ? norm / epsilon : 0;
        return Math.Pow(Constants(set).W, 2)
            / Math.Pow(run.Settings.Exploration, 4)
            * Math.Max(Math.Pow(size, 3) * accuracy * accuracy, Math.Pow(states * size, 2));
    }

    private SetConstants Constants(IReadOnlyList<int> set)
    {
        if (constants.TryGetValue(set, out var known))
        {
            return known;
        }

        using var scope = workspace.Scope();
        var over = new Subsystem(Network, set);
        var loop = new LocalLoop(plant.Model, over, run.InitialGain, workspace);
        var play = run.Settings.PlayGain is { } gain ? new LocalLoop(plant.Model, over, gain, workspace) : loop;
        Matrix[] loops = run.Settings.PlayGain is null ? [loop.Closed] : [loop.Closed, play.Closed];
        double rho = (1 + loops.Max(closed => closed.ToMathNet().Evd().EigenValues.Max(value => value.Magnitude))) / 2;
        double tau = loops.Max(closed => Tau(closed, rho));

        var b = loop.Dynamics.Block(0, over.States, over.States, over.Inputs);
        double noise = set.Max(agent => Enumerable.Range(0, Network.States(agent)).Max(plant.Noises[agent].Variance));
        double exploration = Math.Pow(run.Settings.Exploration, 2);
        var stationary = exploration * (b * b.Transposed());
        stationary.AddToDiagonal(noise);
        Lyapunov.TrySolve(loop.Closed, stationary, default, workspace);
        double sigmaBar = Math.Sqrt(
            (Math.Pow(tau * rho * rho, 2) * run.Start!.CovarianceNorm(over))
                + Norm(stationary)
                + noise
                + (exploration * Math.Pow(Norm(b), 2))
        );
        double w =
            Math.Pow(Math.Max(1, Norm(play.Gain)), 2)
            * Math.Sqrt(noise)
            * sigmaBar
            * tau
            * tau
            * Math.Pow(Math.Max(1, Norm(loop.Gain)), 4)
            * (Math.Pow(Norm(loop.Dynamics.LeftColumns(over.States)), 2) + Math.Pow(Norm(b), 2))
            / (rho * rho * (1 - (rho * rho)));
        return constants[set] = new(tau, rho, sigmaBar, w);
    }
}
