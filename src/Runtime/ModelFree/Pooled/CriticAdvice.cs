using MalspiGen.ModelFree.Critics;
using MalspiGen.Numerics;

namespace MalspiGen.ModelFree.Pooled;

internal enum CriticStatus
{
    TooFewSamples,

    /// <summary>The samples do not show that the gain stabilizes the critic's set, so its Q may not exist.</summary>
    Unstable,

    Ready,
}

/// <summary>What the critics tell each agent: a change D to K_i changes the summed cost by tr(Dᵀ G) + tr(Dᵀ H D Σ_O).</summary>
/// <remarks>G is the gradient and H the block of Q for the agent's inputs, both summed over the agent's critics.</remarks>
internal sealed class CriticAdvice
{
    private readonly CriticPlan plan;
    private readonly SlopeTable slopes;
    private readonly SlopeTable slopeVariances;
    private readonly double[] averageCosts;

    // For each term, a row for each user's input: its row of Q, and last the variance of the diagonal entry.
    private readonly Matrix[] inputRows;

    // For each group, Σ.
    private readonly Matrix[] stationary;

    // For each group, the states' covariance in the recent data, and then a row with each input's mean square there.
    private readonly Matrix[] measured;

    public CriticAdvice(CriticPlan plan)
    {
        this.plan = plan;
        slopes = new(plan);
        slopeVariances = new(plan);
        averageCosts = new double[plan.Terms.Length];
        Statuses = new CriticStatus[plan.Groups.Length];
        var slab = new Slab(plan.Groups.Sum(group => 2L * group.Over.Size * group.Over.Size), 3L * plan.Groups.Length);
        inputRows = [.. plan.Terms.Select(term => slab.Take(term.UserInputs.Length, term.Group.Over.Size + 1))];
        stationary = [.. plan.Groups.Select(group => slab.Take(group.Over.States, group.Over.States))];
        measured =
            [.. plan.Groups.Select(group => slab.Take(group.Over.States + 1, Math.Max(group.Over.States, group.Over.Inputs)))];
    }

    /// <summary>For each group.</summary>
    public CriticStatus[] Statuses { get; }

    private Network Network => plan.Network;

    /// <summary>The summed long-run cost of all agents; NaN unless every critic is ready.</summary>
    public double TotalCost()
    {
        double total = 0;
        for (int agent = 0; agent < Network.AgentCount; agent++)
        {
            var critic = plan.CriticOf(agent);
            bool isReady = Statuses[critic.Group.Index] == CriticStatus.Ready;
            total += isReady ? averageCosts[critic.Group.Terms[critic.Member].Index] / critic.CostAgents.Count : double.NaN;
        }

        return total;
    }

    /// <summary>The worst status among the critics that an agent needs.</summary>
    public CriticStatus StatusOf(int agent)
    {
        var worst = CriticStatus.Ready;
        foreach (int term in plan.TermsOf(agent))
        {
            var status = Statuses[plan.Terms[term].Group.Index];
            worst = status < worst ? status : worst;
        }

        return worst;
    }

    public void Record(GradientTerm term, Matrix q, double averageCost)
    {
        averageCosts[term.Index] = averageCost;
        for (int row = 0; row < term.UserInputs.Length; row++)
        {
            q.Row(term.UserInputs[row]).CopyTo(inputRows[term.Index].Row(row));
        }
    }

    /// <summary>Writes a group's parts of G at a gain over its set, from the Q and Σ that were last recorded.</summary>
    public void WriteSlopes(CriticGroup group, Matrix gain, Workspace workspace)
    {
        using var scope = workspace.Scope();
        var covariance = workspace.Copy(stationary[group.Index]);
        foreach (var term in group.Terms)
        {
            using var termScope = workspace.Scope();
            var own = workspace.Take(term.UserInputs.Length, covariance.Rows);
            group.Kernel.WriteSlopes(inputRows[term.Index].LeftColumns(group.Over.Size), gain, covariance, own, workspace);
            foreach (int user in term.Users)
            {
                int top = term.RowOf(user);
                int inputs = IsAdvised(term, user) ? Network.Inputs(user) : 0;
                Spread(term, own.RowRange(top, inputs), 1, slopes[term].RowRange(top, inputs));
            }
        }
    }

    /// <param name="group">The critics.</param>
    /// <param name="unitVariances">As <see cref="PooledErrors.UnitVariances"/> gives them.</param>
    /// <param name="errorVariances">The variance of each critic's TD errors.</param>
    public void RecordErrors(CriticGroup group, Matrix unitVariances, ReadOnlySpan<double> errorVariances)
    {
        foreach (var term in group.Terms)
        {
            double scale = errorVariances[term.Critics[0].Member];
            var kept = inputRows[term.Index];
            foreach (int user in term.Users)
            {
                int top = term.RowOf(user);
                var rows = unitVariances.RowRange(group.Over.InputOffset(user), IsAdvised(term, user) ? Network.Inputs(user) : 0);
                Spread(term, rows, scale, slopeVariances[term].RowRange(top, rows.Rows));
                for (int input = 0; input < rows.Rows; input++)
                {
                    kept[top + input, kept.Columns - 1] = scale * rows[input, group.Over.States];
                }
            }
        }
    }

    /// <param name="group">The critics.</param>
    /// <param name="covariance">The stationary covariance of their states.</param>
    /// <param name="signals">The measured covariance of their z.</param>
    public void RecordSpread(CriticGroup group, Matrix covariance, Matrix signals)
    {
        int states = group.Over.States;
        covariance.CopyTo(stationary[group.Index]);
        signals.Block(0, 0, states, states).CopyTo(measured[group.Index]);
        for (int input = 0; input < group.Over.Inputs; input++)
        {
            measured[group.Index][states, input] = signals[states + input, states + input];
        }
    }

    /// <summary>G, in the caller's workspace scope, as are the results below.</summary>
    public Matrix Gradient(int agent, Workspace workspace) => Sum(slopes, agent, workspace);

    /// <summary>The variance of each entry of G, once what the agent observes is whitened.</summary>
    public Matrix GradientVariances(int agent, Workspace workspace) => Sum(slopeVariances, agent, workspace);

    /// <summary>H, and the variance of each of its diagonal entries.</summary>
    public Matrix Curvature(int agent, Workspace workspace, out Span<double> variances)
    {
        int inputs = Network.Inputs(agent);
        var sum = workspace.TakeZeros(inputs, inputs);
        variances = workspace.TakeZeros(inputs);
        foreach (int term in plan.TermsOf(agent))
        {
            int top = plan.Terms[term].RowOf(agent);
            var rows = inputRows[term].RowRange(top, IsAdvised(plan.Terms[term], agent) ? inputs : 0);
            if (rows.Rows == 0)
            {
                continue;
            }

            sum.Add(rows.Block(0, plan.Terms[term].UserInputs[top], inputs, inputs));
            for (int input = 0; input < inputs; input++)
            {
                variances[input] += Math.Sqrt(rows[input, rows.Columns - 1]);
            }
        }

        // Critics share their samples, and their errors in H go together, so it is the standard errors that add.
        Vectors.Multiply(variances, variances, variances);
        return sum;
    }

    /// <summary>The root of the summed squares of the long-run costs of an agent's critics, by which their noise goes.</summary>
    public double NoiseScale(int agent)
    {
        double sum = 0;
        foreach (int term in plan.TermsOf(agent))
        {
            sum += averageCosts[term] * averageCosts[term];
        }

        return Math.Sqrt(sum);
    }

    /// <summary>Σ_O, from the agent's own critic, whose set holds all that it observes.</summary>
    public Matrix ObservedCovariance(int agent, Workspace workspace) => ObservedBlock(stationary, agent, workspace);

    /// <summary>The same in the recent data, with the exploration in it.</summary>
    public Matrix MeasuredCovariance(int agent, Workspace workspace) => ObservedBlock(measured, agent, workspace);

    /// <summary>The mean square of each of an agent's inputs in the recent data.</summary>
    public ReadOnlySpan<double> InputPowers(int agent)
    {
        var group = plan.CriticOf(agent).Group;
        return measured[group.Index].Row(group.Over.States).Slice(group.Over.InputOffset(agent), Network.Inputs(agent));
    }

    /// <summary>
    /// Only a set cut by Hops can lack a state that its member observes, and then it has no advice for that member.
    /// </summary>
    private bool IsAdvised(GradientTerm term, int user) =>
        term.Seen == term.Group.Over || term.Group.Over.Contains(Network.Observed(user));

    /// <summary>Scales columns for the set's states into those for all the states that the term's users see.</summary>
    private void Spread(GradientTerm term, Matrix source, double scale, Matrix target)
    {
        var over = term.Group.Over;
        if (term.Seen == over)
        {
            WriteScaled(source.LeftColumns(over.States), scale, target);
            return;
        }

        foreach (int agent in over.Agents)
        {
            var block = source.Block(0, over.StateOffset(agent), source.Rows, Network.States(agent));
            WriteScaled(block, scale, target.Block(0, term.Seen.StateOffset(agent), block.Rows, block.Columns));
        }

        static void WriteScaled(Matrix source, double scale, Matrix target)
        {
            for (int row = 0; row < source.Rows; row++)
            {
                for (int column = 0; column < source.Columns; column++)
                {
                    target[row, column] = scale * source[row, column];
                }
            }
        }
    }

    private Matrix ObservedBlock(Matrix[] covariances, int agent, Workspace workspace)
    {
        var group = plan.CriticOf(agent).Group;
        var positions = group.Over.ObservedPositions(agent, workspace);
        var block = workspace.Take(positions.Length, positions.Length);
        for (int a = 0; a < positions.Length; a++)
        {
            for (int b = 0; b < positions.Length; b++)
            {
                block[a, b] = covariances[group.Index][positions[a], positions[b]];
            }
        }

        return block;
    }

    private Matrix Sum(SlopeTable table, int agent, Workspace workspace)
    {
        var sum = workspace.Take(1, Network.Inputs(agent) * Network.ObservedCount(agent));
        table.Sum(agent, sum.Row(0));
        return sum.Reshaped(0, Network.Inputs(agent), Network.ObservedCount(agent));
    }
}
