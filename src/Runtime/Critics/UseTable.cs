namespace MalspiGen.Critics;

/// <summary>A block of numbers for each use of a critic. Threads fill the blocks, and one fixed order sums them.</summary>
/// <remarks>This is why a result does not depend on the number of threads.</remarks>
internal sealed class UseTable
{
    private readonly CriticPlan plan;
    private readonly int[] starts;
    private readonly double[] values;

    public UseTable(CriticPlan plan, Func<int, int> sizeForUser)
    {
        this.plan = plan;
        starts = new int[plan.UseCount + 1];
        int use = 0;
        foreach (int user in plan.Critics.SelectMany(critic => critic.Users))
        {
            starts[use + 1] = checked(starts[use] + sizeForUser(user));
            use++;
        }

        values = new double[starts[^1]];
    }

    public Span<double> this[int use] => values.AsSpan(starts[use]..starts[use + 1]);

    public void Sum(int agent, Span<double> total)
    {
        total.Clear();
        foreach (int use in plan.UsesOf(agent))
        {
            Numerics.Vectors.AddScaled(total, 1, this[use]);
        }
    }
}
