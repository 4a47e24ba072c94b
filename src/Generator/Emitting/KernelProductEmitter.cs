namespace MalspiGen.Generator.Emitting;

/// <summary>Writes the matrix product of one inner size, from which the runtime builds its small Lyapunov solves.</summary>
internal static class KernelProductEmitter
{
    public static string NameOf(int depth) => $"Product{depth}";

    public static void Emit(SourceWriter writer, int depth)
    {
        writer.Write($"// result = addend + a bᵀ, for rows of {depth}. Each lane holds the matrices of another value set.");
        writer.Write(KernelFileEmitter.Attributes);
        using var type = writer.Block($"file readonly struct {NameOf(depth)} : IProductCode");
        writer.Write($"public static int Depth => {depth};\n\n{KernelFileEmitter.Optimized}");
        using var method = writer.Block(
            "public static void MultiplyAdd<T>(in LaneMatrix a, in LaneMatrix b, LaneMatrix addend, LaneMatrix result, bool isSymmetric)\n"
                + "    where T : struct, ILanes<T>");
        using var rows = writer.Block("for (nint i = 0; i < result.Rows; i++)");
        for (int k = 0; k < depth; k++)
        {
            writer.Write($"T a{k} = T.Load(in a[i, {k}], 0);");
        }

        using var columns = writer.Block("for (nint j = isSymmetric ? i : 0; j < result.Columns; j++)");
        writer.Write("ref double row = ref b[j, 0];\nT sum = T.Load(in addend[i, j], 0);");
        for (int k = 0; k < depth; k++)
        {
            writer.Write($"sum = T.MultiplyAdd(a{k}, T.Load(in row, {k} * T.Count), sum);");
        }

        writer.Write("sum.Store(ref result[i, j], 0);\nif (isSymmetric) sum.Store(ref result[j, i], 0);");
    }
}
