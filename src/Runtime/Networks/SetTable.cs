namespace MalspiGen.Networks;

/// <summary>One set of agents for each agent, read in place from a generated table.</summary>
internal sealed class SetTable
{
    private readonly int[] table;
    private readonly int[] starts;

    public SetTable(int[] table, int agents)
    {
        this.table = table;
        starts = new int[agents];
        for (int agent = 1; agent < agents; agent++)
        {
            starts[agent] = starts[agent - 1] + table[starts[agent - 1]] + 1;
        }
    }

    public ArraySegment<int> this[int agent] => new(table, starts[agent] + 1, table[starts[agent]]);
}
