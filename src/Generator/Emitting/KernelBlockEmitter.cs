using MalspiGen.Generator.Planning;

namespace MalspiGen.Generator.Emitting;

/// <summary>
/// Writes the straight-line arithmetic of one block shape. The runtime decides what the vector lanes stand for.
/// </summary>
internal static class KernelBlockEmitter
{
    public static string NameOf(BlockShape shape) => shape.IsForm ? $"Form{shape.Columns}" : $"Block{shape.Rows}x{shape.Columns}";

    public static void Emit(SourceWriter writer, BlockShape shape, IEnumerable<string> uses)
    {
        string formula = shape.IsForm
            ? $"y += zᵀ M z, over {shape.Columns} signal(s)"
            : $"y += M z, {shape.Rows} × {shape.Columns}";
        writer.Write($"// {formula}. It serves {string.Join("; ", uses)}.\n{KernelFileEmitter.Attributes}");
        using var type = writer.Block($"file readonly struct {NameOf(shape)} : IBlockCode");
        writer.Write($"public static int Rows => {shape.Rows};\n\npublic static int Columns => {shape.Columns};\n");
        writer.Write(KernelFileEmitter.Optimized);
        using var method = writer.Block(
            "public static void Apply<T, TCursor>(in TCursor start)\n"
                + "    where T : struct, ILanes<T>\n"
                + "    where TCursor : struct, IBlockCursor<T>");
        string sizes = $"entries: {shape.Entries}, operands: {shape.Columns}, results: {Math.Max(shape.Rows, 1)}";
        using var loop = writer.Block($"for (TCursor m = start; m.HasBlock; m.Advance({sizes}))");
        if (shape.IsForm)
        {
            WriteForm(writer, shape.Columns);
        }
        else if (shape.Rows <= shape.Columns)
        {
            WriteByColumns(writer, shape);
        }
        else
        {
            WriteByRows(writer, shape);
        }
    }

    /// <summary>Keeps the few results in registers, and passes over the operands once.</summary>
    private static void WriteByColumns(SourceWriter writer, BlockShape shape)
    {
        var rows = Enumerable.Range(0, shape.Rows).ToList();
        rows.ForEach(row => writer.Write($"T y{row} = m.Addend({row});"));
        for (int column = 0; column < shape.Columns; column++)
        {
            writer.Write($"T z{column} = m.Operand({column});");
            rows.ForEach(row => writer.Write(MultiplyAdd($"y{row}", (row * shape.Columns) + column, column)));
        }

        rows.ForEach(row => writer.Write($"m.Store({row}, y{row});"));
    }

    /// <summary>Keeps the few operands in registers, and passes over the results once.</summary>
    private static void WriteByRows(SourceWriter writer, BlockShape shape)
    {
        WriteOperands(writer, shape.Columns);
        for (int row = 0; row < shape.Rows; row++)
        {
            writer.Write($"T y{row} = m.Addend({row});");
            for (int column = 0; column < shape.Columns; column++)
            {
                writer.Write(MultiplyAdd($"y{row}", (row * shape.Columns) + column, column));
            }

            writer.Write($"m.Store({row}, y{row});");
        }
    }

    private static void WriteForm(SourceWriter writer, int size)
    {
        WriteOperands(writer, size);
        writer.Write("T y = m.Addend(0);");
        int entry = 0;
        for (int row = 0; row < size; row++)
        {
            writer.Write($"T row{row} = m.Entry({entry++}) * z{row};");
            for (int column = row + 1; column < size; column++)
            {
                writer.Write(MultiplyAdd($"row{row}", entry++, column));
            }

            writer.Write($"y = T.MultiplyAdd(row{row}, z{row}, y);");
        }

        writer.Write("m.Store(0, y);");
    }

    private static void WriteOperands(SourceWriter writer, int count)
    {
        for (int column = 0; column < count; column++)
        {
            writer.Write($"T z{column} = m.Operand({column});");
        }
    }

    private static string MultiplyAdd(string sum, int entry, int column) =>
        $"{sum} = T.MultiplyAdd(m.Entry({entry}), z{column}, {sum});";
}
