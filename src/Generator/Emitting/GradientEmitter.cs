using MalspiGen.Generator.Graphs;
using MalspiGen.Generator.Planning;
using static MalspiGen.Generator.Emitting.PatternText;

namespace MalspiGen.Generator.Emitting;

/// <summary>Writes each agent's policy gradient, summed over the critics in its I_GD, with every size a constant.</summary>
internal static class GradientEmitter
{
    public const string ClassName = "Gradients";

    // A comment lists no more agents than this.
    private const int Listed = 12;

    /// <summary>The arguments that bind each method to its agents.</summary>
    public static IEnumerable<string> Bindings(List<GradientMethod> methods, string space) =>
        from method in methods
        from agents in method.Agents
        let range = agents.Count > 1 ? $", step: {Digits(agents.Step)}, count: {Digits(agents.Count)}" : ""
        select $"new(global::{space}.{ClassName}.{NameOf(method)}, first: {Digits(agents.First)}{range})";

    public static void Emit(SourceWriter writer, List<GradientMethod> methods, DependenceSets sets)
    {
        writer.Write("""
            // 8. The policy gradient, ∇_i J = Σ_j 2 E[J_i Q_j [x; K x] x_Oᵀ], over the critics j in I_GD(i). From the slopes
            //    of each, J_i takes the rows of agent i's inputs u, and x_O the columns of what it observes.
            // 9. The update is K_i ← K_i − α ∇_i J in the paper recipe, and a Newton step on the same gradient in the pooled one.
            """);
        writer.Write(KernelFileEmitter.Attributes);
        using var type = writer.Block($"file static class {ClassName}");
        foreach (var method in methods)
        {
            if (method != methods[0])
            {
                writer.Write();
            }

            WriteMethod(writer, method, sets);
        }
    }

    private static string NameOf(GradientMethod method) =>
        (method.AgentCount > 1 ? "LikeAgent" : "Agent") + Digits(method.FirstAgent);

    private static void WriteMethod(SourceWriter writer, GradientMethod method, DependenceSets sets)
    {
        var form = method.Form;
        int agent = method.FirstAgent;
        string others = method.AgentCount > 1 ? $" {Counted(method.AgentCount - 1, "other agent")} can use the same code." : "";
        writer.Write($"// Agent {Digits(agent)}: K is {form.Inputs} × {form.Columns}, I_O = {Set(sets.Observation[agent])} and "
            + $"I_GD = {Set(sets.Gradient[agent])}.{others}");
        using var body = writer.Block($"public static void {NameOf(method)}(CriticSlopes critics, Span<double> gradient)");
        using var inputs = writer.Block($"for (int u = 0; u < {form.Inputs}; u++)");
        int first = 0;
        foreach (var block in form.Blocks)
        {
            var critics = method.Critics.GetRange(first, block.Count);
            string names = Shortened(critics.Select(same => string.Join(" + ", same.Take(Listed).Select(j => $"Q_{Digits(j)}"))));
            if (block.Count == 1)
            {
                writer.Write($"// {names}, over {Set(sets.Value[critics[0][0]])}");
                WriteBlock(writer, form, block, Digits(first));
            }
            else
            {
                writer.Write($"// {names}, which are laid out alike");
                using var loop = writer.Block($"for (int j = {Digits(first)}; j < {Digits(first + block.Count)}; j++)");
                WriteBlock(writer, form, block, "j");
            }

            first += block.Count;
        }
    }

    private static void WriteBlock(SourceWriter writer, GradientForm form, SlopeBlock block, string critic)
    {
        foreach (var run in block.Runs)
        {
            string row = block.FirstRow == 0 ? "u" : $"({block.FirstRow} + u)";
            string target = $"gradient[{form.Columns} * u + {From(run.GainColumn)}]";
            string source = $"critics[{critic}][{block.Stride} * {row} + {From(run.SlopeColumn)}]";
            writer.Write($"for (int x = 0; x < {run.Length}; x++) {target} += {source};");
        }

        static string From(int column) => column == 0 ? "x" : $"{column} + x";
    }

    private static string Set(int[] agents) => $"{{{Shortened(agents.Select(agent => Digits(agent)))}}}";

    private static string Shortened(IEnumerable<string> items) =>
        string.Join(", ", items.Take(Listed + 1).Select((item, position) => position < Listed ? item : "…"));
}
