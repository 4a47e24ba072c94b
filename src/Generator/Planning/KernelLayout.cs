namespace MalspiGen.Generator.Planning;

/// <summary>Six feature rows, and how many of the first features they are multiplied by.</summary>
/// <param name="Rows">The rows. The last panel repeats one to fill up.</param>
/// <param name="Width">A multiple of 4.</param>
/// <param name="Start">Where its moments start.</param>
/// <param name="Names">The rows in words.</param>
internal sealed record Panel(int[] Rows, int Width, int Start, string Names);

/// <summary>Works out which moments a shape needs, and cuts them into register tiles. CriticKernel describes the rows.</summary>
/// <remarks>
/// ΦᵀΦ holds each fourth moment z_a z_b z_c z_d up to six times. With the factors in ascending order, z_c z_d needs only the features
/// as far as z_c z_c. So the rows are sorted by c, and each panel stops where its first row may.
/// </remarks>
internal sealed class KernelLayout
{
    public const int TileHeight = 6,
        TileWidth = 4;

    public KernelLayout(CriticShape shape)
    {
        (Shape, Features, StateFeatures) = (shape, Pairs(shape.Size), Pairs(shape.States));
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
        for (int top = 0; top < rows.Count; top += TileHeight)
        {
            var members = rows.Skip(top).Take(TileHeight).ToList();
            int width = (members[0].Needs + TileWidth - 1) / TileWidth * TileWidth,
                start = Runs[costRow];
            for (int k = 0; k < members.Count; k++)
            {
                Runs[members[k].Row - 1] = start + (k * width);
            }

            int[] filled = [.. Enumerable.Range(0, TileHeight).Select(k => members[Math.Min(k, members.Count - 1)].Row)];
            Panels.Add(new(filled, width, start, $"{members[0].Name} to {members[^1].Name}"));
            Runs[costRow] += TileHeight * width;
        }
    }

    public CriticShape Shape { get; }

    public int Features { get; }

    public int StateFeatures { get; }

    public List<Panel> Panels { get; } = [];

    /// <summary>Where the moments of each row after the constant start, and then their number.</summary>
    public int[] Runs { get; }

    /// <summary>The samples in a batch, plus 8. A batch's features should fill at most half of a 1 MB second-level cache.</summary>
    public int Pitch => Features + StateFeatures <= 128 ? 520 : 264;

    /// <summary>The stride of the runtime's matrices, as in its Matrix.StrideFor.</summary>
    public static int Stride(int columns) => ((columns + 7) & ~7) is var padded && padded % 64 == 0 ? padded + 8 : padded;

    private static int Pairs(int size) => size * (size + 1) / 2;
}
