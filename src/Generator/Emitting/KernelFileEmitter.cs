using MalspiGen.Generator.Model;
using MalspiGen.Generator.Planning;
using static MalspiGen.Generator.Emitting.GeneratedFile;

namespace MalspiGen.Generator.Emitting;

/// <summary>Writes a scenario's kernels, and the part of its class that hands them to the runtime.</summary>
internal static class KernelFileEmitter
{
    public const string Attributes = "[GeneratedCode(\"MalspiGen\", null), ExcludeFromCodeCoverage]";

    /// <summary>A method of its own has the compiler's whole budget for inlining.</summary>
    public const string Optimized = "[MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]";

    private const string KernelSpace = "MalspiGen.Generated";

    /// <summary>A scenario with no kernels gets the file too, or it would inherit those of its base.</summary>
    public static GeneratedFile Emit(TypeName type, ScenarioPlan plan, CancellationToken cancellation)
    {
        var gradients = GradientPlanner.Plan(plan.Sizes, plan.Sets, cancellation);
        string header = $"partial class {type.Name}";
        var writer = WritePart(type, header, members => WriteTables(members, type, plan.Kernels, gradients));
        WriteKernels(writer, plan, gradients);

        // With a dot for the dash, the pattern NAME.*.g.cs, by which users' snapshot tests find the tables, would match this too.
        return new(NameFor(type, "-Kernels"), writer.ToString());
    }

    private static void WriteTables(SourceWriter writer, TypeName type, KernelBindings kernels, List<GradientMethod> gradients)
    {
        writer.Write($"/// <inheritdoc/>\n{GeneratedCode}\n{NoCoverage}");
        string signature = $"protected override {Services}.KernelTables CreateKernels()";
        using var initializer = writer.Block($"{signature} => new(typeof({type.Name}))", close: "};");
        WriteList("Lstdq", kernels.Shapes.Select(shape => Bound("LstdqKernel", CriticEmitter.NameOf(shape))));
        WriteList("Gradients", GradientEmitter.Bindings(gradients, KernelSpace));
        WriteList("Blocks", kernels.Blocks.Select(uses => Bound("BlockKernel", KernelBlockEmitter.NameOf(uses.Key))));
        WriteList("Products", kernels.Depths.Select(depth => Bound("ProductKernel", KernelProductEmitter.NameOf(depth))));

        static string Bound(string kernel, string code) => $"{Services}.{kernel}.Of<global::{KernelSpace}.{code}>()";

        void WriteList(string name, IEnumerable<string> items)
        {
            if (items.Any())
            {
                using var list = writer.Block($"{name} =", "[", "],");
                writer.Write(string.Join(",\n", items) + ",");
            }
        }
    }

    // Inside a namespace of their own, these usings outrank any type of the user's with the same name.
    private static void WriteKernels(SourceWriter writer, ScenarioPlan plan, List<GradientMethod> gradients)
    {
        var kernels = plan.Kernels;
        writer.Write();
        using var space = writer.Block("namespace " + KernelSpace);
        writer.Write($"using {Services};\nusing global::System;\nusing global::System.CodeDom.Compiler;");
        writer.Write("using global::System.Diagnostics.CodeAnalysis;\nusing global::System.Runtime.CompilerServices;");
        for (int kernel = 0; kernel < kernels.Shapes.Length; kernel++)
        {
            writer.Write();
            CriticEmitter.Emit(writer, kernels.Shapes[kernel], Clients(kernels, kernel));
        }

        if (gradients.Count > 0)
        {
            writer.Write();
            GradientEmitter.Emit(writer, gradients, plan.Sets);
        }

        foreach (var uses in kernels.Blocks)
        {
            writer.Write();
            KernelBlockEmitter.Emit(writer, uses.Key, uses);
        }

        foreach (int depth in kernels.Depths)
        {
            writer.Write();
            KernelProductEmitter.Emit(writer, depth);
        }
    }

    private static IEnumerable<string> Clients(KernelBindings kernels, int kernel)
    {
        const int Listed = 10;
        foreach (
            var (kind, bindings) in new[]
            {
                ("indirect critic (over I_Q)", kernels.Indirect),
                ("direct critic (over I_Q̂)", kernels.Direct),
            }
        )
        {
            int[] agents = [.. Enumerable.Range(0, bindings.Length).Where(agent => bindings[agent] == kernel)];
            if (agents.Length > 0)
            {
                string more = agents.Length > Listed ? $" and {agents.Length - Listed} more" : "";
                string noun = agents.Length > 1 ? "agents" : "agent";
                yield return $"the {kind} of {noun} {string.Join(", ", agents.Take(Listed))}{more}";
            }
        }

        if (kernels.Global == kernel)
        {
            yield return "the undecomposed and centralized critics, which span every agent";
        }
    }
}
