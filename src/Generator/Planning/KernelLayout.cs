namespace MalspiGen.Generator.Planning;

/// <summary>Up to six feature rows, and how many of the first features they are multiplied by.</summary>
/// <param name="Rows">The rows.</param>
/// <param name="Width">The number of features.</param>
/// <param name="Names">The rows in words.</param>
internal sealed record Panel(int[] Rows, int Width, string Names);

/// <summary>Works out which moments a critic shape needs, and cuts them into panels. ICriticCode describes the rows.</summary>
/// <remarks>
/// ΦᵀΦ holds each fourth moment z_a z_b z_c z_d up to six times. With the factors in ascending order, z_c z_d needs only the
/// features as far as z_c z_c. So the rows are sorted by c, and each panel stops where its first row may.
/// </remarks>
internal sealed class KernelLayout
{
    // The runtime sums a panel in register tiles of this size.
    private const int TileHeight = 6;
    private const int TileWidth = 4;

    public KernelLayout(CriticShape shape)
    {
        Shape = shape;
        Features = Pairs(shape.Size);
        StateFeatures = Pairs(shape.States);
        int costRow = 1 + Features + StateFeatures;
        List<(int Row, int Needs, string Name)> rows =
        [
            (costRow, 1 + Features, "cost"),
            .. from b in Enumerable.Range(0, shape.States)
            from a in Enumerable.Range(0, b + 1)
            select (1 + Features + Pairs(b) + a, 1 + Features, $"x'{a}·x'{b}"),
            .. from c in Enumerable.Range(0, shape.Size).Reverse()
            from d in Enumerable.Range(c, shape.Size - c)
            select (1 + Pairs(d) + c, 1 + Pairs(c + 1), $"z{c}·z{d}"),
        ];
        Runs = new int[costRow + 1];
        int[] heights = CheapestHeights([.. rows.Select(row => row.Needs)]);
        for (int top = 0; top < rows.Count; top += heights[top])
        {
            var members = rows.GetRange(top, heights[top]);
            int width = members[0].Needs;
            foreach (var member in members)
            {
                Runs[member.Row - 1] = Runs[costRow];
                Runs[costRow] += width;
            }

            string names = members.Count == 1 ? members[0].Name : $"{members[0].Name} to {members[^1].Name}";
            Panels.Add(new([.. members.Select(member => member.Row)], width, names));
        }
    }

    public CriticShape Shape { get; }

    public int Features { get; }

    public int StateFeatures { get; }

    public List<Panel> Panels { get; } = [];

    /// <summary>Where the moments of each row after the constant start, and then their number.</summary>
    public int[] Runs { get; }

    /// <summary>The samples in a batch, plus 8. A batch's features should fit half a megabyte of cache.</summary>
    public int Pitch => Features + StateFeatures <= 100 ? 520 : 264;

    /// <summary>The distance between the rows of one of the runtime's matrices.</summary>
    public static int Stride(int columns) => ((columns + 7) & ~7) is var padded && padded % 64 == 0 ? padded + 8 : padded;

    private static int Pairs(int size) => size * (size + 1) / 2;

    /// <summary>By dynamic programming, the height of the best panel to start at each row.</summary>
    private static int[] CheapestHeights(int[] needs)
    {
        var heights = new int[needs.Length];
        var costs = new long[needs.Length + 1];
        for (int top = needs.Length - 1; top >= 0; top--)
        {
            costs[top] = long.MaxValue;
            for (int height = Math.Min(TileHeight, needs.Length - top); height > 0; height--)
            {
                long whole = needs[top] / TileWidth * TileCost(height, TileWidth);
                long cost = whole + TileCost(height, needs[top] % TileWidth) + costs[top + height];
                if (cost < costs[top])
                {
                    costs[top] = cost;
                    heights[top] = height;
                }
            }
        }

        return heights;
    }

    /// <summary>
    /// A tile takes the time of its multiply-adds, of its loads, or of one multiply-add's latency, and a little to start.
    /// </summary>
    private static int TileCost(int rows, int columns) =>
        columns == 0 ? 0 : Math.Max(Math.Max(rows * columns, rows + (2 * columns)), 8) + 1;
}
