using MalspiGen.Generator.Planning;

namespace MalspiGen.Generator.Emitting;

/// <summary>Writes the kernel of one critic shape. Each method is written once, and the compiler specializes it for each vector width.</summary>
internal sealed class KernelEmitter(SourceWriter writer, KernelLayout layout)
{
    private const string Optimized = "[MethodImpl(MethodImplOptions.AggressiveOptimization)]";
    private const string Constraint = "    where T : struct, ILanes<T>";

    private CriticShape Shape => layout.Shape;

    public static string NameOf(CriticShape shape) => $"Kernel{shape.States}x{shape.Inputs}";

    public void Emit(IEnumerable<string> clients)
    {
        writer.Write(
            $"// Critics whose z has {Shape.States} state(s) and {Shape.Inputs} input(s), and so {layout.Features} features. That is the shape of:"
        );
        writer.Write(string.Join("\n", clients.Select(client => $"//   {client}")));
        using var kernel = writer.Block(
            $"file sealed class {NameOf(Shape)}() : CriticKernel(States, Inputs, Row, Runs.ToArray())"
        );
        writer.Write(
            $"""
            private const int States = {Shape.States}, Inputs = {Shape.Inputs}, Features = {layout.Features}, StateFeatures = {layout.StateFeatures};

            // The strides of rows of samples, of features and of states.
            private const int Row = {layout.Pitch}, FeatureRow = {KernelLayout.Stride(
                layout.Features
            )}, StateRow = {KernelLayout.Stride(Shape.States)};

            // Where the moments of each feature row start, and then their number.
            """
        );
        writer.Numbers("private static ReadOnlySpan<int> Runs =>", layout.Runs, ";");
        WriteEntryPoints();
        WriteAccumulate();
        WritePanel();
        WriteSubtractNextValue();
        WriteGradient();
    }

    private void WriteEntryPoints()
    {
        WriteDispatch(
            "Accumulate(Span<double> signals, Span<double> features, int samples, Span<double> moments)",
            "Accumulate",
            "ref signals[0], ref features[0], samples, ref moments[0]"
        );
        WriteDispatch(
            "SubtractNextValue(ReadOnlySpan<double> moments, ReadOnlySpan<double> sums, ReadOnlySpan<double> variances, Span<double> system)",
            "SubtractNextValue",
            "moments, in sums[0], variances, ref system[0]"
        );
        WriteDispatch(
            "Gradient(ReadOnlySpan<double> q, ReadOnlySpan<double> gain, ReadOnlySpan<double> covariance, Span<double> slope)",
            "Gradient",
            "q, in gain[0], in covariance[0], ref slope[0]"
        );
        writer.Write(
            $$"""

            {{Optimized}}
            public override void ExpandGram(ReadOnlySpan<double> moments, Span<double> gram, int stride)
            {
                int[] index = GramIndex;
                for (int i = 0; i < Features; i++)
                {
                    ReadOnlySpan<int> sources = index.AsSpan(i * Features, Features);
                    Span<double> row = gram.Slice(i * stride, Features);
                    for (int j = 0; j < Features; j++) row[j] = Unsafe.Add(ref Unsafe.AsRef(in moments[0]), (uint)sources[j]);
                }
            }
            """
        );
    }

    private void WriteDispatch(string signature, string method, string arguments) =>
        writer.Write(
            $$"""

            public override void {{signature}}
            {
                if (Simd.Width == 512) {{method}}<Lanes512>({{arguments}});
                else if (Simd.Width == 256) {{method}}<Lanes256>({{arguments}});
                else {{method}}<Lanes128>({{arguments}});
            }
            """
        );

    private void WriteAccumulate()
    {
        using var method = writer.Block(
            $"\n{Optimized}\nprivate static void Accumulate<T>(ref double signals, ref double features, nint samples, ref double moments)\n{Constraint}"
        );
        writer.Write(
            """
            Multiply<T>(ref signals, States + Inputs, ref Unsafe.Add(ref features, Row), samples);
            Multiply<T>(ref Unsafe.Add(ref signals, (States + Inputs) * Row), States, ref Unsafe.Add(ref features, (1 + Features) * Row), samples);

            // Each panel is six feature rows. A row z_c·z_d stops at z_c·z_c, because its later moments repeat earlier ones.
            """
        );
        foreach (var panel in layout.Panels)
        {
            writer.Write(
                $"Panel<T>(ref features, samples, {string.Join(", ", panel.Rows)}, width: {panel.Width}, ref Unsafe.Add(ref moments, {panel.Start})); // {panel.Names}"
            );
        }
    }

    private void WritePanel()
    {
        int[] rows = [.. Enumerable.Range(0, KernelLayout.TileHeight)],
            columns = [.. Enumerable.Range(0, KernelLayout.TileWidth)];
        int half = rows.Length / 2;
        writer.Write(
            $$"""

            // Writes the product of every two signals. The lanes of a vector are consecutive samples.
            {{Optimized}}
            private static void Multiply<T>(ref double signals, nint count, ref double products, nint samples)
            {{Constraint}}
            {
                for (nint b = 0, product = 0; b < count * Row; b += Row)
                for (nint a = 0; a <= b; a += Row, product += Row)
                for (nint t = 0; t < samples; t += T.Count)
                {
                    (T.Load(in signals, a + t) * T.Load(in signals, b + t)).Store(ref products, product + t);
                }
            }

            // Sums six feature rows times each of the first features, in tiles of 6 × 4 registers; or 3 × 4, twice, when there are only 16.
            [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
            """
        );
        using var method = writer.Block(
            $"private static void Panel<T>(ref double features, nint samples, {Join(rows, r => $"int row{r}")}, nint width, ref double moments, bool isSecondHalf = false)\n{Constraint}"
        );
        foreach (int[] three in new[] { rows.Take(half).ToArray(), [.. rows.Skip(half)] })
        {
            writer.Write($"ref double {Join(three, r => $"left{r} = ref Unsafe.Add(ref features, row{r} * Row)")};");
        }

        using (writer.Block("for (nint column = 0; column < width; column += 4)"))
        {
            writer.Write("ref double right = ref Unsafe.Add(ref features, column * Row);");
            Array.ForEach(rows, r => writer.Write($"T {Join(columns, c => $"s{r}{c} = default")};"));
            using (writer.Block("for (nint t = 0; t < samples; t += T.Count)"))
            {
                writer.Write($"T {Join(rows.Take(half), r => $"a{r} = T.Load(in left{r}, t)")}, b;");
                writer.Write($"T {Join(rows.Skip(half), r => $"a{r} = T.Load(in left{r}, t)")};");
                foreach (int c in columns)
                {
                    writer.Write($"b = T.Load(in right, t{(c == 0 ? "" : $" + ({c} * Row)")});");
                    WriteHalves(r => $"s{r}{c} = T.MultiplyAdd(a{r}, b, s{r}{c});", " ");
                }
            }

            WriteHalves(r => $"T.AddSums({Join(columns, c => $"s{r}{c}")}, ref moments, ({r} * width) + column);", "\n");
        }

        writer.Write(
            """

            if (!T.HasManyRegisters && !isSecondHalf)
            {
                Panel<T>(ref features, samples, row3, row4, row5, row3, row4, row5, width, ref Unsafe.Add(ref moments, 3 * width), true);
            }
            """
        );

        void WriteHalves(Func<int, string> statement, string separator)
        {
            writer.Write(string.Join(separator, rows.Take(half).Select(statement)));
            string second = string.Join(separator, rows.Skip(half).Select(statement));
            writer.Write(
                separator == " " ? $"if (T.HasManyRegisters) {{ {second} }}" : $"if (!T.HasManyRegisters) continue;\n{second}"
            );
        }
    }

    private void WriteSubtractNextValue() =>
        writer.Write(
            $$"""

            // Row x_a·x_b of the LSTDQ system loses the moments of x'_a·x'_b, less the noise that they carry when a = b.
            {{Optimized}}
            private static void SubtractNextValue<T>(ReadOnlySpan<double> moments, in double sums, ReadOnlySpan<double> variances, ref double system)
            {{Constraint}}
            {
                for (int b = 0, feature = 0; b < States; b++)
                for (int a = 0; a <= b; a++, feature++)
                {
                    T noise = T.Broadcast(a == b ? variances[a] : 0);
                    ref readonly double next = ref moments[Runs[Features + feature] + 1];
                    for (nint j = 0, at = feature * FeatureRow; j < Features; j += T.Count, at += T.Count)
                    {
                        T.MultiplyAdd(noise, T.Load(in sums, j), T.Load(in system, at) - T.Load(in next, j)).StoreFirst(Features - (int)j, ref system, at);
                    }
                }
            }
            """
        );

    private void WriteGradient() =>
        writer.Write(
            $$"""

            // slope = q [I; K] Σ.
            {{Optimized}}
            private static void Gradient<T>(ReadOnlySpan<double> q, in double gain, in double covariance, ref double slope)
            {{Constraint}}
            {
                Span<double> closed = stackalloc double[StateRow];
                for (int j = 0; j < States; j += T.Count)
                {
                    T sum = T.Load(in q[j], 0);
                    for (int k = 0; k < Inputs; k++) sum = T.MultiplyAdd(T.Broadcast(q[States + k]), T.Load(in gain, (k * StateRow) + j), sum);
                    sum.Store(ref closed[j], 0);
                }

                for (int j = 0; j < States; j += T.Count)
                {
                    T sum = default;
                    for (int a = 0; a < States; a++) sum = T.MultiplyAdd(T.Broadcast(closed[a]), T.Load(in covariance, (a * StateRow) + j), sum);
                    sum.Store(ref slope, j);
                }
            }
            """
        );

    private static string Join(IEnumerable<int> numbers, Func<int, string> text) => string.Join(", ", numbers.Select(text));
}
