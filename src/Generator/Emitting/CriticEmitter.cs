using MalspiGen.Generator.Planning;
using static MalspiGen.Generator.Emitting.PatternText;

namespace MalspiGen.Generator.Emitting;

/// <summary>Writes LSTDQ for one critic shape: a method for each step of the paper's policy evaluation, in its order.</summary>
internal static class CriticEmitter
{
    // The unknowns that the solve eliminates at a time, which suits the runtime's tiles.
    private const int BlockWidth = 32;

    private const string AnyLanes = "    where T : unmanaged, ILanes<T>";

    public static string NameOf(CriticShape shape) => $"Critic{shape.States}x{shape.Inputs}";

    public static void Emit(SourceWriter writer, CriticShape shape, IEnumerable<string> clients)
    {
        var layout = new KernelLayout(shape);
        writer.Write($"// LSTDQ for Q(x, u) = zᵀ Q z = φ(z)ᵀ h, where z = (x, u) has {Counted(shape.States, "state")} and "
            + $"{Counted(shape.Inputs, "input")}. It serves:");
        writer.Write(string.Join("\n", clients.Select(client => $"//   {client}")));
        writer.Write(KernelFileEmitter.Attributes);
        using var type = writer.Block($"file readonly struct {NameOf(shape)} : ICriticCode");
        WriteSizes(writer, layout);
        WriteFeatures(writer);
        WriteMoments(writer, layout);
        WriteGram(writer);
        WriteSystem(writer, shape);
        WriteSolve(writer, layout.Features);
        WriteQ(writer);
        WriteSlope(writer);
    }

    private static void WriteSizes(SourceWriter writer, KernelLayout layout)
    {
        var shape = layout.Shape;
        writer.Write($$"""
            private const int States = {{shape.States}}, Inputs = {{shape.Inputs}}, Size = {{shape.Size}};
            private const int Features = {{layout.Features}}, StateFeatures = {{layout.StateFeatures}};

            // The distances between rows of samples, of features, of z and of x.
            private const int SampleRow = {{layout.Pitch}}, FeatureRow = {{KernelLayout.Stride(layout.Features)}};
            private const int SizeRow = {{KernelLayout.Stride(shape.Size)}}, StateRow = {{KernelLayout.Stride(shape.States)}};

            public static (int States, int Inputs) Shape => (States, Inputs);

            public static int Pitch => SampleRow;

            // Where the moments of each feature row start, and then their number.
            """);
        writer.Numbers("public static ReadOnlySpan<int> Runs =>", layout.Runs, ";");
    }

    private static void WriteFeatures(SourceWriter writer) =>
        writer.Write($$"""

            // 1. The features: φ(z) = svec(z zᵀ), without its factors of √2, and the same of the next state x'.
            {{KernelFileEmitter.Optimized}}
            public static void WriteFeatures<T>(ReadOnlySpan<double> signals, Span<double> features, int samples)
            {{AnyLanes}}
            {
                // The rows of x' follow those of z. The lanes of a vector are consecutive samples.
                for (int b = 0, feature = 1; b < Size + States; b++)
                {
                    for (int a = b < Size ? 0 : Size; a <= b; a++, feature++)
                    {
                        ref readonly double left = ref signals[a * SampleRow], right = ref signals[b * SampleRow];
                        ref double product = ref features[feature * SampleRow];
                        for (nint t = 0; t < samples; t += T.Count)
                            (T.Load(in left, t) * T.Load(in right, t)).Store(ref product, t);
                    }
                }
            }
            """);

    private static void WriteMoments(SourceWriter writer, KernelLayout layout)
    {
        writer.Write($"""

            // 2. The moments: the sums over the samples of φ(z) times 1, φ(z), φ(x') and the cost c. They hold for any K.
            //    A row z_c·z_d stops at z_c·z_c, because its later moments repeat earlier ones.
            {KernelFileEmitter.Optimized}
            """);
        using var method = writer.Block("public static void AddMoments(MomentPanels panels)");
        foreach (var panel in layout.Panels)
        {
            writer.Write($"panels.Add(width: {panel.Width}, rows: [{string.Join(", ", panel.Rows)}]); // {panel.Names}");
        }
    }

    private static void WriteGram(SourceWriter writer) =>
        writer.Write($$"""

            // 3. The LSTDQ system is Φᵀ(Φ − γ Ψ + F) h = Φᵀc, with a row of each matrix for each sample, and γ = 1 in the
            //    paper. First comes ΦᵀΦ, which is symmetric.
            {{KernelFileEmitter.Optimized}}
            public static void WriteGram(ReadOnlySpan<double> moments, ReadOnlySpan<int> index, Span<double> system)
            {
                for (int i = 0; i < Features; i++)
                {
                    ReadOnlySpan<int> sources = index.Slice((i * Features) + i, Features - i);
                    Span<double> row = system.Slice((i * FeatureRow) + i, sources.Length);
                    for (int j = 0; j < sources.Length; j++) row[j] = moments[sources[j]];
                }
            }
            """);

    private static void WriteSystem(SourceWriter writer, CriticShape shape)
    {
        writer.Write($"""

            // 4. Then Φᵀ(γ Ψ − F) is taken off. Under the gain K, a row of Ψ is svec(M x' x'ᵀ Mᵀ), where M = [I; K]. Every row
            //    of F is the offsets, which in the paper are svec(M W Mᵀ) for the noise's covariance W. The system is held
            //    transposed, and each lane holds another feature of Φ.
            {KernelFileEmitter.Optimized}
            """);
        using var method = writer.Block($"""
            public static void SubtractNext<T>(
                ReadOnlySpan<double> moments, ReadOnlySpan<double> sums, ReadOnlySpan<double> offsets, double discount,
                ReadOnlySpan<double> gain, Span<double> system)
            {AnyLanes}
            """);
        writer.Write("Span<T> next = stackalloc T[Size * States]; // γ M x' x'ᵀ");
        using var columns = writer.Block("for (nint column = 0; column < Features; column += T.Count)");
        writer.Write("""
            T sum = T.Load(in sums[0], column);
            for (int b = 0, feature = 0; b < States; b++)
            {
                for (int a = 0; a <= b; a++, feature++)
                {
                    T psi = T.Broadcast(discount) * T.Load(in moments[Runs[Features + feature] + 1], column);
                    next[(a * States) + b] = next[(b * States) + a] = psi;
                    ref double entry = ref system[feature * FeatureRow];
                    T.MultiplyAdd(T.Broadcast(offsets[feature]), sum, T.Load(in entry, column) - psi).Store(ref entry, column);
                }
            }
            """);
        if (shape.Inputs > 0)
        {
            WriteNextInputs(writer, shape.States);
        }
    }

    private static void WriteNextInputs(SourceWriter writer, int states)
    {
        writer.Write("\n// The features with a next input u'_i = K_i x'.");
        using var inputs = writer.Block("for (int i = 0, feature = StateFeatures; i < Inputs; i++)");
        writer.Write("ReadOnlySpan<double> k = gain.Slice(i * StateRow, States);");
        for (int state = 0; state < states; state++)
        {
            writer.Write($"T k{state} = T.Broadcast(k[{state}]);");
        }

        using var others = writer.Block("for (int a = 0; a <= States + i; a++, feature++)");
        writer.Write("Span<T> row = next.Slice(a * States, States);\nT psi = k0 * row[0];");
        for (int state = 1; state < states; state++)
        {
            writer.Write($"psi = T.MultiplyAdd(k{state}, row[{state}], psi);");
        }

        writer.Write("""
            if (a < States) next[((States + i) * States) + a] = psi;
            ref double entry = ref system[feature * FeatureRow];
            T.MultiplyAdd(T.Broadcast(offsets[feature]), sum, T.Load(in entry, column) - psi).Store(ref entry, column);
            """);
    }

    private static void WriteSolve(SourceWriter writer, int features)
    {
        writer.Write("\n// 5. The solve: h = (Φᵀ(Φ − γ Ψ + F))⁻¹ Φᵀc, by blocked LU. Critics over one set share it.");
        using var method = writer.Block("public static bool TrySolve(BlockedLu system)");
        for (int first = 0; first < features; first += BlockWidth)
        {
            int end = Math.Min(first + BlockWidth, features);
            writer.Write($"if (!system.TryEliminate(first: {first}, end: {end})) return false;");
        }

        writer.Write("system.SubstituteBack();\nreturn true;");
    }

    private static void WriteQ(SourceWriter writer) =>
        writer.Write($$"""

            // 6. Q = smat(h). The paper recipe then raises its eigenvalues to the floor: Q ← psd_proj(Q, ζ).
            {{KernelFileEmitter.Optimized}}
            public static void WriteQ(ReadOnlySpan<double> h, Span<double> q)
            {
                for (int b = 0, feature = 0; b < Size; b++)
                {
                    for (int a = 0; a < b; a++) q[(a * SizeRow) + b] = q[(b * SizeRow) + a] = h[feature++] / 2;
                    q[(b * SizeRow) + b] = h[feature++];
                }
            }
            """);

    private static void WriteSlope(SourceWriter writer) =>
        writer.Write($$"""

            // 7. The input rows J Q give the slopes 2 E[J Q [x; K x] xᵀ] = 2 J Q [I; K] Σ, where Σ = E[x xᵀ]. This is one row.
            {{KernelFileEmitter.Optimized}}
            public static void WriteSlope<T>(
                ReadOnlySpan<double> inputRow, ReadOnlySpan<double> gain, ReadOnlySpan<double> covariance, Span<double> slope)
            {{AnyLanes}}
            {
                Span<double> onPolicy = stackalloc double[StateRow]; // 2 J Q [I; K]
                for (nint x = 0; x < States; x += T.Count)
                {
                    T sum = T.Load(in inputRow[0], x);
                    for (int i = 0; i < Inputs; i++) sum += T.Broadcast(inputRow[States + i]) * T.Load(in gain[i * StateRow], x);
                    (sum + sum).Store(ref onPolicy[0], x);
                }

                for (nint x = 0; x < States; x += T.Count)
                {
                    T sum = default;
                    for (int a = 0; a < States; a++) sum += T.Broadcast(onPolicy[a]) * T.Load(in covariance[a * StateRow], x);
                    sum.Store(ref slope[0], x);
                }
            }
            """);
}
