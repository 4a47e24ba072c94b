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
            "public static void MultiplyAdd<T>(in LaneMatrix a, in LaneMatrix b, in LaneMatrix addend, "
                + "in LaneMatrix result, bool isUpper)\n"
                + "    where T : struct, ILanes<T>");
        writer.Write("nint aStep = a.Across, bStep = b.Down, addendStep = addend.Across, resultStep = result.Across;\n");
        writer.Write("// Two rows share each load of b. An odd last row is done twice.");
        using var rows = writer.Block("for (int i = 0; i < result.Rows; i += 2)");
        writer.Write("int k = Math.Min(i + 1, result.Rows - 1), first = isUpper ? i : 0;");
        writer.Write("ref double aI = ref a[i, 0], aK = ref a[k, 0], right = ref b[first, 0];");
        writer.Write("ref double addendI = ref addend[i, first], addendK = ref addend[k, first];");
        writer.Write("ref double resultI = ref result[i, first], resultK = ref result[k, first];");
        for (int column = 0; column < depth; column++)
        {
            writer.Write($"T i{column} = T.Load(in aI, {column} * aStep), k{column} = T.Load(in aK, {column} * aStep);");
        }

        using var columns = writer.Block(
            "for (nint left = result.Columns - first, from = 0, to = 0; left > 0; left--, from += addendStep, to += resultStep)");
        writer.Write("T sumI = T.Load(in addendI, from), sumK = T.Load(in addendK, from), entry;");
        for (int column = 0; column < depth; column++)
        {
            writer.Write($"entry = T.Load(in right, {column} * T.Count);");
            writer.Write($"sumI = T.MultiplyAdd(i{column}, entry, sumI);\nsumK = T.MultiplyAdd(k{column}, entry, sumK);");
        }

        writer.Write("sumI.Store(ref resultI, to);\nsumK.Store(ref resultK, to);\nright = ref Unsafe.Add(ref right, bStep);");
    }
}
