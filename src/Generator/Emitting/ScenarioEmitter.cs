using MalspiGen.Generator.Model;
using MalspiGen.Generator.Planning;
using static MalspiGen.Generator.Emitting.GeneratedFile;
using static MalspiGen.Generator.Emitting.PatternText;

namespace MalspiGen.Generator.Emitting;

/// <summary>Writes a scenario's tables. They say nothing of kernels, so that tuning those leaves this file as it is.</summary>
/// <remarks>
/// The tables are one UTF-8 literal, which is data to the compiler and the JIT. As code, 100,000 agents with no pattern would be
/// millions of expressions to bind and compile.
/// </remarks>
internal static class ScenarioEmitter
{
    public static GeneratedFile Emit(TypeName type, ScenarioPlan plan, CancellationToken cancellation)
    {
        var patterns = PatternFinder.Find(plan.Sizes, plan.Sets, Limits.ListedAgents, cancellation);
        var writer = WritePart(type, Header(type, "global"), members => WriteTables(members, plan, patterns));
        return new(NameFor(type), writer.ToString());
    }

    /// <summary>Completes a class that has errors, so that the one real error is not buried under others.</summary>
    public static GeneratedFile EmitPlaceholder(TypeName type, string? runtimeAlias)
    {
        string root = runtimeAlias ?? "global";
        var writer = WritePart(type, Header(type, root), WriteThrow, runtimeAlias);
        return new(NameFor(type), writer.ToString());

        void WriteThrow(SourceWriter members)
        {
            WriteSignature(members, root);
            members.Write("    throw new global::System.InvalidOperationException(\"The scenario's declaration has errors.\");");
        }
    }

    private static string Header(TypeName type, string root) =>
        $"partial class {type.Name}{(type.HasBase ? "" : $" : {root}::MalspiGen.Scenario")}";

    private static void WriteSignature(SourceWriter writer, string root)
    {
        writer.Write($"/// <inheritdoc/>\n{GeneratedCode}\n{NoCoverage}");
        writer.Write($"protected override {root}::MalspiGen.CompilerServices.ScenarioTables CreateTables() =>");
    }

    private static void WriteTables(SourceWriter writer, ScenarioPlan plan, List<AgentPattern> patterns)
    {
        string hops = plan.Hops is { } limit ? Digits(limit) : "null";
        string isApproximate = plan.Sets.IsApproximate ? "true" : "false";
        WriteSignature(writer, "global");
        using var body = writer.Indent();
        writer.Write($"{Services}.ScenarioTables.Parse(");
        using var arguments = writer.Indent();
        writer.Write($"agents: {Digits(plan.Sizes.States.Length)}, hops: {hops}, isApproximate: {isApproximate},");
        writer.Write("// I_S, I_O and I_C are declared, and I_Q, I_GD and I_Q̂ follow from them. a..b includes both ends.");
        writer.Write("\"\"\"");
        foreach (var pattern in patterns)
        {
            writer.Write(Line(pattern, plan.Sizes));
        }

        writer.Write("\"\"\"u8);");
    }
}
