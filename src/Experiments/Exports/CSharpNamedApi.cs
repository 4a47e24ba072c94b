using MalspiGen.Control;
using static MalspiGen.Experiments.Exports.ControllerText;
using static MalspiGen.Experiments.Exports.CSharpExport;

namespace MalspiGen.Experiments.Exports;

/// <summary>The part of the C# class that has named fields and memory: a loop for the network, and one for each agent.</summary>
internal sealed class CSharpNamedApi(ExportedController controller, SourceText source)
{
    /// <summary>Adds the usage to the header comment.</summary>
    public void Explain(string type) =>
        source.Add(
            $$"""
            //
            //     var loop = new {{type}}.Loop();
            //     var readings = new {{type}}.Readings();
            //     while (WaitForNextSample())
            //     {
            //         readings.{{controller.States[0].CSharpName}} = ReadSensor(0); // and so on
            //         loop.Step(readings, out var commands);
            //         DriveActuator(0, commands.{{controller.Inputs[0].CSharpName}});
            //     }
            //
            // Each agent has the same types for itself, such as Agent{{controller.Controlled[0]}}Loop. A step allocates nothing.
            """
        );

    public void Define()
    {
        if (controller.Stored.SampleTime is { } sampleTime)
        {
            source.Add("", Summary("The time from one step to the next."));
            source.Add($"public const double SampleTime = {Literal(sampleTime)};");
        }

        foreach (var scope in controller.Scopes)
        {
            string prefix = scope.Agent is null ? "" : $"Agent{scope.Agent}";
            DefineStruct($"{prefix}Readings", $"{scope.Title}'s readings.", scope.States.Select(k => controller.States[k]));
            DefineStruct($"{prefix}Commands", $"{scope.Title}'s commands.", scope.Inputs.Select(k => controller.Inputs[k]));
            DefineLoop(scope, prefix);
        }

        Array.ForEach(controller.Controlled, DefineLaw);
        source.Add("", CSharpLaw.Constants, "", CSharpLaw.Memory);
    }

    private static string Numbers(IEnumerable<double> values) => $"new double[] {{ {string.Join(", ", values.Select(Number))} }}";

    private static string Number(double value) =>
        value switch
        {
            double.NegativeInfinity => "double.NegativeInfinity",
            double.PositiveInfinity => "double.PositiveInfinity",
            _ => Literal(value),
        };

    private void DefineStruct(string type, string summary, IEnumerable<Field> fields)
    {
        source.Open("", Summary(summary), $"public struct {type}", "{");
        source.Add(fields.SelectMany(field => new[] { Summary(field.Remark), $"public double {field.CSharpName};" }));
        source.Close();
    }

    private void DefineLoop(Scope scope, string prefix)
    {
        source.Add("", Summary($"{scope.Title}'s controller, with its memory. Use it from one thread."));
        source.Open($"public sealed class {prefix}Loop", "{");
        source.Add(scope.Agents.Select(agent => $"private readonly Memory agent{agent} = new Memory(Agent{agent}Law);"));
        source.Add("", Summary("The set points. Write to one to move it; only an integrator then brings the state all the way."));
        source.Open($"public {prefix}Readings Targets = new {prefix}Readings", "{");
        source.Add(scope.States.Select(k => $"{controller.States[k].CSharpName} = {Literal(controller.Point.Targets[k])},"));
        source.Close("};");

        source.Add("", Summary("Empties the memory, as if the system had been resting on its targets."));
        source.Open("public void Reset()", "{");
        source.Add(scope.Agents.Select(agent => $"agent{agent}.Reset();"));
        source.Close();

        source.Add("", Summary("Takes over without a bump: the next step, given these readings, gives these commands."));
        source.Open($"public void Reset(in {prefix}Readings readings, in {prefix}Commands commands)", "{");
        foreach (int agent in scope.Agents)
        {
            source.Add(Observations(agent));
            source.Add(Commands(agent).Select((field, k) => $"agent{agent}.Held[{k}] = commands.{field};"));
            source.Add($"agent{agent}.ResetBumpless();");
        }

        source.Close();
        DefineStep(scope, prefix);
        source.Close();
    }

    private void DefineStep(Scope scope, string prefix)
    {
        source.Add("", Summary("Computes the commands for one time step."));
        source.Add("/// <returns>False if a reading is NaN or infinite. An agent that observes it holds its commands for");
        source.Add($"/// {AgentController.HoldSteps} steps, and then commands its trims until the reading returns.</returns>");
        source.Open($"public bool Step(in {prefix}Readings readings, out {prefix}Commands commands)", "{");
        source.Add("bool isSound = true;");
        foreach (int agent in scope.Agents)
        {
            source.Add(Observations(agent));
            source.Add($"isSound &= agent{agent}.Step();");
            source.Add(Commands(agent).Select((field, k) => $"commands.{field} = agent{agent}.Held[{k}];"));
        }

        source.Add("return isSound;");
        source.Close();
    }

    private IEnumerable<string> Observations(int agent) =>
        controller[agent]
            .Observed.Select(state => controller.States[state].CSharpName)
            .Select((field, k) => $"agent{agent}.Observe({k}, readings.{field}, Targets.{field});");

    private IEnumerable<string> Commands(int agent) => controller.InputsOf(agent).Select(k => controller.Inputs[k].CSharpName);

    private void DefineLaw(int agent)
    {
        var law = controller[agent];
        int[] inputs = controller.InputsOf(agent);
        source.Open("", $"// {controller.Signature(agent)}", $"private static readonly Law Agent{agent}Law = new Law", "{");
        source.Add($"Observed = {law.Observed.Length}, FirstOwn = {law.FirstOwn}, Inputs = {law.K.Length},");
        source.Add($"FirstPastInput = {law.FirstPastInput}, FirstSum = {law.FirstSum}, Columns = {law.K[0].Length},");
        source.Add($"Trim = {Numbers(inputs.Select(input => controller.Point.Trims[input]))},");
        source.Add($"Min = {Numbers(inputs.Select(input => controller.Point.Min[input]))},");
        source.Add($"Max = {Numbers(inputs.Select(input => controller.Point.Max[input]))},");
        source.Open("Gain = new double[]", "{");
        source.Add(controller.GainEntries(agent));
        source.Close("},");
        source.Add($"SumsForOffset = {Numbers(controller.SumsForOffset(agent))},");
        source.Close("};");
    }
}
