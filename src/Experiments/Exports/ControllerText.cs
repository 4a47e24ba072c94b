using MalspiGen.Experiments.Results;
using MalspiGen.Experiments.Text;

namespace MalspiGen.Experiments.Exports;

/// <summary>The text that the exported forms share: C and C# spell comments, numbers and sums alike.</summary>
internal static class ControllerText
{
    private const int TermsALine = 3;

    /// <summary>What the controller computes and where it came from, safe inside a comment.</summary>
    public static IEnumerable<string> Header(this ExportedController controller)
    {
        List<string> lines = [.. Law(controller)];
        if (!controller.Network.HasMemory)
        {
            lines.Add(
                $"Layout: x holds the {controller.States.Length} states, agent by agent from agent 0, "
                    + $"and u the {controller.Inputs.Length} inputs likewise; xI_K is state K of agent I."
            );
        }

        if (controller.Stored.SampleTime is { } sampleTime)
        {
            lines.Add($"The sample time is {Figures.Exact(sampleTime)}. The gain holds for that period only.");
        }

        lines.AddRange(controller.Stored.Provenance);
        lines.AddRange(controller.Notes.Select(note => "Note: " + note));
        return lines.Select(UserText.Comment);
    }

    public static string Signature(this ExportedController controller, int agent)
    {
        var observed = controller[agent].Observed.Select(state => controller.States[state].Signal.Name);
        var set = controller.InputsOf(agent).Select(input => controller.Inputs[input].Signal.Name);
        return UserText.Comment($"Agent {agent} observes {string.Join(", ", observed)} and sets {string.Join(", ", set)}.");
    }

    /// <summary>A statement for each input. Terms are summed in the runtime's order, so results match to the last bit.</summary>
    public static IEnumerable<string> Products(this ExportedController controller, int agent)
    {
        foreach (var (input, row) in controller[agent].K.Index())
        {
            string[][] lines = [.. row.Select((entry, column) => $"{Literal(entry)} * observed[{column}]").Chunk(TermsALine)];
            foreach (var (line, terms) in lines.Index())
            {
                string start = line == 0 ? $"inputs[{input}] = " : "    + ";
                yield return start + string.Join(" + ", terms) + (line == lines.Length - 1 ? ";" : "");
            }
        }
    }

    /// <summary>An agent's observations, picked from the network's state vector.</summary>
    public static string Gathered(this ExportedController controller, int agent) =>
        string.Join(", ", controller[agent].Observed.Select(state => $"x[{state}]"));

    /// <summary>The entries of K_i by rows, one a line, each with what it multiplies.</summary>
    public static IEnumerable<string> GainEntries(this ExportedController controller, int agent)
    {
        var columns = GainColumn.Of(controller.Network, agent);
        foreach (var (input, row) in controller.InputsOf(agent).Zip(controller[agent].K))
        {
            yield return $"/* {controller.Inputs[input].Remark} */";
            foreach (var (column, entry) in columns.Zip(row))
            {
                yield return $"{Literal(entry) + ",",-25} /* {UserText.Comment(controller.Describe(column))} */";
            }
        }
    }

    /// <summary>The targets of the states that an agent observes.</summary>
    public static string Targets(this ExportedController controller, int agent) =>
        Literals(controller[agent].Observed.Select(state => controller.Point.Targets[state]));

    public static string Literals(IEnumerable<double> values) => string.Join(", ", values.Select(Literal));

    public static string Literal(double value) =>
        Figures.Exact(value) is var text && text.AsSpan().ContainsAny('.', 'E') ? text : text + ".0";

    private static string[] Law(ExportedController controller)
    {
        string title = $"Controller for {controller.Stored.Scenario}";
        if (!controller.HasNamedApi)
        {
            return [$"{title}: u = K x, with no minus sign. States and inputs are deviations from the operating point."];
        }

        string units = controller.Stored.Signals is null ? "deviations from the operating point" : "in the signals' own units";
        string memory = controller.Network.HasMemory ? "; then any past errors, past inputs less trims, and summed errors" : "";
        return
        [
            $"{title}. Readings and commands are {units}.",
            "Each agent commands u = trim + K v, with no minus sign, clipped to its limits.",
            $"v holds the errors (reading - target) that it observes{memory}.",
        ];
    }
}
