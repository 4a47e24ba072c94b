using System.Runtime.CompilerServices;
using MalspiGen.Critics;
using MalspiGen.Models;
using MalspiGen.Networks;
using MalspiGen.Numerics;

namespace MalspiGen.Recipes.Pooled;

/// <summary>Each agent's quadratic view of the cost: a change D to K_i changes it by tr(D Σ_O (2 G + H D)ᵀ).</summary>
/// <remarks>
/// G is the slope Q_u [I; K] Σ Σ_O⁻¹ and H the curvature Q_uu, both summed over the agent's critics. Dividing by each critic's
/// own Σ_O before summing keeps a poorly estimated covariance from outweighing the other critics.
/// </remarks>
internal sealed class NewtonTerms
{
    // Without exploration, a past input can follow from the past states beside it.
    private const double MemoryRidge = 1e-4;

    private readonly CriticPlan plan;

    // For each use: a count of 1 if its critic gave no estimate; then G; then H; then the variance of H's diagonal.
    private readonly UseTable table;

    public NewtonTerms(CriticPlan plan)
    {
        this.plan = plan;
        table = new UseTable(plan, agent => Length(plan.Network, agent));
    }

    private Network Network => plan.Network;

    public void MarkMissing(CriticGroup group)
    {
        foreach (var critic in group.Critics)
        {
            for (int k = 0; k < critic.Users.Count; k++)
            {
                table[critic.FirstUse + k][0] = 1;
            }
        }
    }

    /// <summary>Records what one critic says to each of its users.</summary>
    /// <param name="critic">The critic.</param>
    /// <param name="q">Its Q matrix.</param>
    /// <param name="gain">The gain over its set.</param>
    /// <param name="covariance">The stationary state covariance over its set.</param>
    /// <param name="errors">The standard error of Q's diagonal entry for each input; empty if there is none to speak of.</param>
    /// <param name="workspace">Scratch memory.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Record(Critic critic, Matrix q, Matrix gain, Matrix covariance, ReadOnlySpan<double> errors, Workspace workspace)
    {
        var over = critic.Group.Over;
        int use = critic.FirstUse;
        foreach (int user in critic.Users)
        {
            using var scope = workspace.Scope();
            var terms = table[use++];
            terms.Clear();

            // Only a set cut by Hops can lack a state that its member observes, and then it has no advice for that member.
            if (!over.Contains(Network.Observed(user)))
            {
                continue;
            }

            int inputs = Network.Inputs(user);
            int observed = Network.ObservedCount(user);
            int first = over.InputOffset(user);
            int top = over.States + first;
            if (!TryWriteSlope(over, user, q.RowRange(top, inputs), gain, covariance, terms[1..], workspace))
            {
                terms[0] = 1;
                continue;
            }

            q.Block(top, top, inputs, inputs).CopyTo(terms[(1 + (inputs * observed))..]);
            for (int input = 0; input < inputs && !errors.IsEmpty; input++)
            {
                terms[^(inputs - input)] = errors[first + input] * errors[first + input];
            }
        }
    }

    /// <summary>Sums an agent's terms; false if any of its critics gave no estimate.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TrySum(int agent, Workspace workspace, out Matrix slope, out Matrix curvature, out Span<double> variances)
    {
        int inputs = Network.Inputs(agent);
        int observed = Network.ObservedCount(agent);
        var terms = workspace.Take(Length(Network, agent));
        table.Sum(agent, terms);
        slope = workspace.Take(inputs, observed);
        curvature = workspace.Take(inputs, inputs);
        slope.CopyFrom(terms[1..]);
        curvature.CopyFrom(terms[(1 + (inputs * observed))..]);
        variances = terms[^inputs..];
        return terms[0] == 0 && double.IsFinite(Vectors.MaxAbs(terms));
    }

    private static int Length(Network network, int agent) =>
        1 + (network.Inputs(agent) * (network.ObservedCount(agent) + network.Inputs(agent) + 1));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool TryWriteSlope(
        Subsystem over,
        int user,
        Matrix rows,
        Matrix gain,
        Matrix covariance,
        Span<double> slope,
        Workspace workspace
    )
    {
        var closed = ClosedLoop.Close(rows, gain, workspace);
        if (!over.Network.HasMemory && over.Network.ObservedCount(user) == over.States)
        {
            // Σ Σ_O⁻¹ is the identity for an agent that sees the whole set.
            closed.CopyTo(slope);
            return true;
        }

        var observed = over.ObservedPositions(user, workspace);
        var observedCovariance = workspace.Take(observed.Length, observed.Length);
        var columns = workspace.Take(observed.Length, rows.Rows);
        for (int a = 0; a < observed.Length; a++)
        {
            var withStates = covariance.Row(observed[a]);
            for (int b = a; b < observed.Length; b++)
            {
                observedCovariance[a, b] = withStates[observed[b]];
            }

            for (int input = 0; input < rows.Rows; input++)
            {
                columns[a, input] = Vectors.Dot(closed.Row(input), withStates);
            }
        }

        if (!Cholesky.TryFactorWithRidge(observedCovariance, over.Network.HasMemory ? MemoryRidge : 0))
        {
            return false;
        }

        Cholesky.Solve(observedCovariance, columns);
        workspace.Transposed(columns).CopyTo(slope);
        return true;
    }
}
