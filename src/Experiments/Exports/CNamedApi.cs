using MalspiGen.Control;
using static MalspiGen.Experiments.Exports.ControllerText;

namespace MalspiGen.Experiments.Exports;

/// <summary>The C with named fields and memory: structs and functions for the network and for each agent.</summary>
internal sealed class CNamedApi(ExportedController controller, string name, SourceText source)
{
    private readonly string macro = name.ToUpperInvariant();

    /// <summary>Adds the usage to the open header comment.</summary>
    public void Explain()
    {
        string usage = $$"""

                static {{name}}_memory memory;
                {{name}}_readings readings;
                {{name}}_commands commands;

                {{name}}_reset(&memory);
                for (;;) {
                    wait_for_next_sample();
                    readings.{{controller.States[0].CName}} = read_sensor(0);  // and so on
                    {{name}}_step(&memory, &{{name}}_targets, &readings, &commands);
                    drive_actuator(0, commands.{{controller.Inputs[0].CName}});
                }

            reset           empties the memory, as if the system had been resting on its targets. Call it, or the next, first.
            reset_bumpless  takes over from the commands being applied: the next step, given the same readings, gives them.
            step            returns 0 if a reading is NaN or infinite. An agent that observes it holds its commands for
                            {{AgentController.HoldSteps}} steps, and then commands its trims until the reading returns.
                            Do not compile with -ffast-math, which removes that check.

            To move a set point, pass a changed copy of {{name}}_targets. Only an integrator then brings the state all the way.
            Each agent has the same types and functions for itself, such as {{name}}_agent{{controller.Controlled[0]}}_step.
            To use this file as a header, define {{macro}}_DECLARATIONS_ONLY before including it.
            """;
        source.Add(usage.ReplaceLineEndings("\n").Split('\n').Select(line => (" * " + line).TrimEnd()));
    }

    public void Declare()
    {
        if (controller.Stored.SampleTime is { } sampleTime)
        {
            source.Add("", $"#define {macro}_SAMPLE_TIME {Literal(sampleTime)}");
        }

        source.Add("", CLaw.OutputType(name));

        // The network's memory holds the agents', so it comes last.
        foreach (var scope in controller.Scopes.OrderBy(scope => scope.Agent is null))
        {
            string prefix = Prefix(scope);
            source.Add("", $"/* {scope.Title} */");
            DeclareStruct($"{prefix}_readings", scope.States.Select(state => Member(controller.States[state])));
            DeclareStruct($"{prefix}_commands", scope.Inputs.Select(input => Member(controller.Inputs[input])));
            DeclareStruct($"{prefix}_memory", MemoryMembers(scope));
            source.Add("", $"extern const {prefix}_readings {prefix}_targets;");
            source.Add(Reset(prefix) + ";", ResetBumpless(prefix) + ";", Step(prefix) + ";");
        }
    }

    public void BeginDefinitions() => source.Add("", $"#ifndef {macro}_DECLARATIONS_ONLY");

    public void Define()
    {
        source.Add("", CLaw.Types(name));
        Array.ForEach(controller.Controlled, DefineLaw);
        source.Add("", CLaw.Functions(name));
        foreach (var scope in controller.Scopes)
        {
            DefineFunctions(scope);
        }
    }

    public void EndDefinitions() => source.Add("", "#endif");

    private static string Member(Field field) => $"double {field.CName}; /* {field.Remark} */";

    private static string Reset(string prefix) => $"void {prefix}_reset({prefix}_memory *memory)";

    private static string ResetBumpless(string prefix) =>
        $"void {prefix}_reset_bumpless({prefix}_memory *memory, const {prefix}_readings *targets,\n"
        + $"    const {prefix}_readings *readings, const {prefix}_commands *commands)";

    private static string Step(string prefix) =>
        $"int {prefix}_step({prefix}_memory *memory, const {prefix}_readings *targets,\n"
        + $"    const {prefix}_readings *readings, {prefix}_commands *commands)";

    private static string MemoryOf(Scope scope, int agent) => scope.Agent is null ? $"memory->agent{agent}." : "memory->";

    private static string Gather(string array, string owner, IEnumerable<Field> fields) =>
        $"const double {array}[] = {{ {string.Join(", ", fields.Select(field => $"{owner}->{field.CName}"))} }};";

    private string Prefix(Scope scope) => scope.Agent is null ? name : $"{name}_agent{scope.Agent}";

    private IEnumerable<string> MemoryMembers(Scope scope) =>
        scope.Agent is { } only
            ?
            [
                $"double values[{controller.Network.ObservedCount(only)}]; /* What the columns of the gain multiply */",
                $"{name}_output outputs[{scope.Inputs.Length}];",
                "int missed; /* Steps in a row without sound readings */",
            ]
            : scope.Agents.Select(agent => $"{name}_agent{agent}_memory agent{agent};");

    private void DeclareStruct(string type, IEnumerable<string> members)
    {
        source.Open("", "typedef struct {");
        source.Add(members);
        source.Close($"}} {type};");
    }

    private void DefineLaw(int agent)
    {
        var law = controller[agent];
        string prefix = $"{name}_agent{agent}";
        source.Add("", $"/* {controller.Signature(agent)} */");
        source.Open($"static const {name}_law {prefix}_law = {{");
        source.Add($".observed = {law.Observed.Length}, .first_own = {law.FirstOwn}, .inputs = {law.K.Length},");
        source.Add($".first_past_input = {law.FirstPastInput}, .first_sum = {law.FirstSum}, .columns = {law.K[0].Length},");
        source.Open($".actuators = (const {name}_actuator[]){{");
        source.Add(controller.InputsOf(agent).Select(Actuator));
        source.Close("},");
        source.Open(".gain = (const double[]){");
        source.Add(controller.GainEntries(agent));
        source.Close("},");
        if (law.SumsForOffset.Length > 0)
        {
            source.Add($".sums_for_offset = (const double[]){{ {Literals(controller.SumsForOffset(agent))} }},");
        }

        source.Close("};");
    }

    private string Actuator(int input)
    {
        var point = controller.Point;
        string min = double.IsFinite(point.Min[input]) ? $", .has_min = 1, .min = {Literal(point.Min[input])}" : "";
        string max = double.IsFinite(point.Max[input]) ? $", .has_max = 1, .max = {Literal(point.Max[input])}" : "";
        return $"{{ .trim = {Literal(point.Trims[input])}{min}{max} }}, /* {controller.Inputs[input].Remark} */";
    }

    private void DefineFunctions(Scope scope)
    {
        string prefix = Prefix(scope);
        source.Open("", $"/* {scope.Title} */", "", $"const {prefix}_readings {prefix}_targets = {{");
        source.Add(scope.States.Select(k => $".{controller.States[k].CName} = {Literal(controller.Point.Targets[k])},"));
        source.Close("};");

        source.Open("", Reset(prefix), "{");
        source.Add(scope.Agents.Select(agent => $"{name}_law_reset({Arguments(scope, agent)});"));
        source.Close();

        source.Open("", ResetBumpless(prefix), "{");
        ForEachAgent(scope, agent =>
        {
            source.Add(Gather("command", "commands", controller.InputsOf(agent).Select(input => controller.Inputs[input])));
            source.Add($"{name}_law_reset_bumpless({Arguments(scope, agent)},", "    target, reading, command);");
        });
        source.Close();

        source.Open("", Step(prefix), "{");
        source.Add("int is_sound = 1;");
        ForEachAgent(scope, agent =>
        {
            source.Add($"is_sound &= {name}_law_step({Arguments(scope, agent)},", "    target, reading);");
            foreach (var (k, input) in controller.InputsOf(agent).Index())
            {
                source.Add($"commands->{controller.Inputs[input].CName} = {MemoryOf(scope, agent)}outputs[{k}].held;");
            }
        });
        source.Add("return is_sound;");
        source.Close();
    }

    private string Arguments(Scope scope, int agent)
    {
        string memory = MemoryOf(scope, agent);
        return $"&{name}_agent{agent}_law, {memory}values, {memory}outputs, &{memory}missed";
    }

    /// <summary>Gathers each agent's targets and readings, in a block of its own if there may be several.</summary>
    private void ForEachAgent(Scope scope, Action<int> addStatements)
    {
        foreach (int agent in scope.Agents)
        {
            Field[] observed = [.. controller[agent].Observed.Select(state => controller.States[state])];
            if (scope.Agent is null)
            {
                source.Open("{");
            }

            source.Add(Gather("target", "targets", observed), Gather("reading", "readings", observed));
            addStatements(agent);
            if (scope.Agent is null)
            {
                source.Close();
            }
        }
    }
}
