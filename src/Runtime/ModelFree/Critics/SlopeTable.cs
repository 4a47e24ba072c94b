using MalspiGen.Numerics;

namespace MalspiGen.ModelFree.Critics;

/// <summary>The slopes of every gradient term. Threads fill them, and one fixed order sums them for each agent.</summary>
/// <remarks>This is why a result does not depend on the number of threads.</remarks>
internal sealed class SlopeTable
{
    private readonly CriticPlan plan;
    private readonly int[] starts;
    private readonly double[] values;

    public SlopeTable(CriticPlan plan)
    {
        this.plan = plan;
        starts = new int[plan.Terms.Length + 1];
        foreach (var term in plan.Terms)
        {
            starts[term.Index + 1] = checked(starts[term.Index] + (term.UserInputs.Length * Matrix.StrideFor(term.Seen.States)));
        }

        values = new double[starts[^1] + 8];
    }

    /// <summary>A row for each of the users' inputs, and a column for each state that is seen.</summary>
    public Matrix this[GradientTerm term] =>
        new(values, starts[term.Index], term.UserInputs.Length, term.Seen.States, Matrix.StrideFor(term.Seen.States));

    /// <summary>Writes the sum of an agent's blocks, in the layout of K_i.</summary>
    public void Sum(int agent, Span<double> gradient)
    {
        gradient.Clear();
        if (plan.GeneratedGradient(agent) is { } generated)
        {
            generated(new(values, starts, plan.TermsOf(agent)), gradient);
            return;
        }

        foreach (int index in plan.TermsOf(agent))
        {
            var term = plan.Terms[index];
            var rows = this[term].RowRange(term.RowOf(agent), plan.Network.Inputs(agent));
            for (int input = 0, entry = 0; input < rows.Rows; input++)
            {
                foreach (var tap in plan.Network.Taps(agent))
                {
                    foreach (double slope in rows.Row(input).Slice(term.Seen.StateOffset(tap.Agent) + tap.Start, tap.Length))
                    {
                        gradient[entry++] += slope;
                    }
                }
            }
        }
    }
}
