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

    /// <summary>C++11 has no designated initializers or compound literals, so arrays get names and members go in order.</summary>
    private void DefineLaw(int agent)
    {
        var law = controller[agent];
        string prefix = $"{name}_agent{agent}";
        source.Add("", $"/* {controller.Signature(agent)} */");
        source.Open($"static const {name}_actuator {prefix}_actuators[] = {{");
        source.Add("/* trim, min, max, has_min, has_max */");
        source.Add(controller.InputsOf(agent).Select(Actuator));
        source.Close("};");
        source.Open($"static const double {prefix}_gain[] = {{");
        source.Add(controller.GainEntries(agent));
        source.Close("};");
        bool hasSums = law.SumsForOffset.Length > 0;
        if (hasSums)
        {
            source.Add($"static const double {prefix}_sums_for_offset[] = {{ {Literals(controller.SumsForOffset(agent))} }};");
        }

        source.Open($"static const {name}_law {prefix}_law = {{");
        source.Add($"{law.Observed.Length}, {law.FirstOwn}, {law.K.Length}, /* observed, first_own, inputs */");
        source.Add($"{law.FirstPastInput}, {law.FirstSum}, {law.K[0].Length}, /* first_past_input, first_sum, columns */");
        source.Add($"{prefix}_actuators, {prefix}_gain, {(hasSums ? $"{prefix}_sums_for_offset" : "0")},");
        source.Close("};");
    }

    private string Actuator(int input)
    {
        double[] limits = [controller.Point.Min[input], controller.Point.Max[input]];
        string values = Literals([controller.Point.Trims[input], .. limits.Select(limit => double.IsFinite(limit) ? limit : 0)]);
        string flags = string.Join(", ", limits.Select(limit => double.IsFinite(limit) ? 1 : 0));
        return $"{{ {values}, {flags} }}, /* {controller.Inputs[input].Remark} */";
    }

    private void DefineFunctions(Scope scope)
    {
        string prefix = Prefix(scope);
        source.Open("", $"/* {scope.Title} */", "", $"const {prefix}_readings {prefix}_targets = {{");
        source.Add(scope.States.Select(k => $"{Literal(controller.Point.Targets[k])}, /* {controller.States[k].CName} */"));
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
