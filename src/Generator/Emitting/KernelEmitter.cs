using MalspiGen.Generator.Planning;

namespace MalspiGen.Generator.Emitting;

/// <summary>Writes the kernel of one critic shape: which moments it sums, in which panels.</summary>
internal static class KernelEmitter
{
    public static string NameOf(CriticShape shape) => $"Critic{shape.States}x{shape.Inputs}";

    public static void Emit(SourceWriter writer, CriticShape shape, IEnumerable<string> clients)
    {
        var layout = new KernelLayout(shape);
        writer.Write($"// Critics over {shape.States} state(s) and {shape.Inputs} input(s), with {layout.Features} features:");
        writer.Write(string.Join("\n", clients.Select(client => $"//   {client}")));
        writer.Write(KernelFileEmitter.Attributes);
        string arguments = $"states: {shape.States}, inputs: {shape.Inputs}, pitch: {layout.Pitch}, Runs.ToArray()";
        using var kernel = writer.Block($"file sealed class {NameOf(shape)}() : TiledCriticKernel({arguments})");
        writer.Write("// Where the moments of each feature row start, and then their number.");
        writer.Numbers("private static ReadOnlySpan<int> Runs =>", layout.Runs, ";");
        writer.Write("\n// A row z_c·z_d stops at z_c·z_c, because its later moments repeat earlier ones.");
        writer.Write("[MethodImpl(MethodImplOptions.AggressiveOptimization)]");
        using var method = writer.Block(
            "protected override void AddMoments(Span<double> features, int samples, Span<double> moments)"
        );
        foreach (var panel in layout.Panels)
        {
            string rows = string.Join(", ", panel.Rows);
            writer.Write($"AddPanel(features, samples, moments, width: {panel.Width}, rows: [{rows}]); // {panel.Names}");
        }
    }
}
