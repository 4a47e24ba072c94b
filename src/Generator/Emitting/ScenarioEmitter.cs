using MalspiGen.Generator.Model;
using MalspiGen.Generator.Planning;
using static MalspiGen.Generator.Emitting.GeneratedFile;

namespace MalspiGen.Generator.Emitting;

/// <summary>Writes a scenario's tables. They say nothing of kernels, so that tuning those leaves this file as it is.</summary>
internal static class ScenarioEmitter
{
    /// <summary>Without a plan the class is still completed, so that the one real error is not buried under others.</summary>
    public static GeneratedFile Emit(TypeName type, ScenarioPlan? plan)
    {
        string header = $"partial class {type.Name}{(type.HasBase ? "" : " : global::MalspiGen.Scenario")}";
        return new(NameFor(type), WritePart(type, header, members => WriteTables(members, plan)).ToString());
    }

    private static void WriteTables(SourceWriter writer, ScenarioPlan? plan)
    {
        const string Signature = $"protected override {Services}.ScenarioTables CreateTables() =>";
        writer.Write($"/// <inheritdoc/>\n{GeneratedCode}\n{NoCoverage}");
        if (plan is null)
        {
            writer.Write(
                $"{Signature}\n    throw new global::System.InvalidOperationException(\"The scenario's declaration has errors.\");"
            );
            return;
        }

        using var initializer = writer.Block(Signature + " new()", close: "};");
        writer.Numbers("States =", plan.Sizes.States, ",");
        writer.Numbers("Inputs =", plan.Sizes.Inputs, ",");
        WriteMemory("PastStates", plan.Sizes.PastStates);
        WriteMemory("PastInputs", plan.Sizes.PastInputs);
        WriteMemory("Integrators", plan.Sizes.Integrators);
        writer.Write("\n// For each agent in turn: the size of its set, then the members.");
        WriteSets("StateSets", plan.Sets.State, "I_S");
        WriteSets("ObservationSets", plan.Sets.Observation, "I_O");
        WriteSets("CostSets", plan.Sets.Cost, "I_C");
        WriteSets("ValueSets", plan.Sets.Value, "I_Q");
        WriteSets("GradientSets", plan.Sets.Gradient, "I_GD");
        WriteSets("DirectSets", plan.Sets.Direct, "I_Q̂");
        if (plan.Hops is { } hops)
        {
            writer.Write($"Hops = {hops},\nIsApproximate = {(plan.Sets.IsApproximate ? "true" : "false")},");
        }

        void WriteMemory(string name, int[] counts)
        {
            if (counts.Any(count => count > 0))
            {
                writer.Numbers(name + " =", counts, ",");
            }
        }

        void WriteSets(string name, int[][] sets, string symbol) =>
            writer.Numbers(name + " =", sets.Select(set => set.Prepend(set.Length)), $", // {symbol}");
    }
}
