using MalspiGen.Generator.Model;
using MalspiGen.Generator.Planning;
using static MalspiGen.Generator.Emitting.GeneratedFile;

namespace MalspiGen.Generator.Emitting;

/// <summary>Writes a scenario's kernels, and the part of its class that hands them to the runtime.</summary>
internal static class KernelFileEmitter
{
    private const string KernelSpace = "MalspiGen.Generated";

    /// <summary>A scenario with no kernels gets the file too, or it would inherit those of its base.</summary>
    public static GeneratedFile Emit(TypeName type, ScenarioPlan plan)
    {
        var writer = WritePart(type, $"partial class {type.Name}", members => WriteTables(members, type, plan.Kernels));
        if (plan.Kernels.Shapes.Length > 0)
        {
            WriteKernels(writer, plan.Kernels);
        }

        // With a dot for the dash, the pattern NAME.*.g.cs, by which users' snapshot tests find the tables, would match this too.
        return new(NameFor(type, "-Kernels"), writer.ToString());
    }

    private static void WriteTables(SourceWriter writer, TypeName type, KernelBindings kernels)
    {
        writer.Write($"/// <inheritdoc/>\n{GeneratedCode}\n{NoCoverage}");
        string signature = $"protected override {Services}.KernelTables CreateKernels()";
        using var initializer = writer.Block($"{signature} => new(typeof({type.Name}))", close: "};");
        using var critics = writer.Block("Critics =", "[", "],");
        foreach (var shape in kernels.Shapes)
        {
            writer.Write($"new global::{KernelSpace}.{KernelEmitter.NameOf(shape)}(),");
        }
    }

    // Inside a namespace of their own, these usings outrank any type of the user's with the same name.
    private static void WriteKernels(SourceWriter writer, KernelBindings kernels)
    {
        writer.Write();
        using var space = writer.Block("namespace " + KernelSpace);
        writer.Write($"using {Services};\nusing global::System;\nusing global::System.Runtime.CompilerServices;");
        for (int kernel = 0; kernel < kernels.Shapes.Length; kernel++)
        {
            writer.Write();
            new KernelEmitter(writer, new KernelLayout(kernels.Shapes[kernel])).Emit(Clients(kernels, kernel));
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
                yield return $"the {kind} of agent{(agents.Length > 1 ? "s" : "")} {string.Join(", ", agents.Take(Listed))}{more}";
            }
        }

        if (kernels.Global == kernel)
        {
            yield return "the undecomposed and centralized critics, which span every agent";
        }
    }
}
