using MalspiGen.Experiments.Results;
using MalspiGen.Experiments.Text;

namespace MalspiGen.Experiments.Exports;

/// <summary>The text that the exported forms share: C and C# spell the arithmetic alike.</summary>
internal sealed class ControllerText(StoredController controller)
{
    private readonly int[] stateOffsets = controller.Network.Offsets(agent => agent.States),
        inputOffsets = controller.Network.Offsets(agent => agent.Inputs);

    public int States => stateOffsets[^1];

    public int Inputs => inputOffsets[^1];

    /// <summary>The agents that have inputs.</summary>
    public IEnumerable<int> Controlled =>
        Enumerable.Range(0, controller.Gain.Length).Where(agent => controller.Gain[agent].Length > 0);

    public IEnumerable<string> Header =>
        (
            (string[])
                [
                    $"Controller for {controller.Scenario}: u = K x, with no minus sign. States and inputs are deviations from the operating point.",
                    $"Layout: x holds the {States} states, agent by agent from agent 0, and u the {Inputs} inputs likewise; xI_K is state K of agent I.",
                    .. controller.Provenance,
                ]
        ).Select(UserText.Comment);

    public string Signature(int agent) =>
        $"Agent {agent} observes {string.Join(", ", controller.Network.Observations(agent).Select(seen => $"x{seen.Agent}_{seen.State}"))} "
        + $"and sets {string.Join(", ", controller.Gain[agent].Select((_, input) => $"u{agent}_{input}"))}.";

    /// <summary>One statement for each input. The terms are summed in the runtime's order, so the results match to the last bit.</summary>
    public IEnumerable<string> Statements(int agent) =>
        controller
            .Gain[agent]
            .SelectMany(
                (row, input) =>
                    row.Select((entry, column) => $"{Literal(entry)} * observed[{column}]")
                        .Chunk(3)
                        .Select(
                            (terms, line) =>
                                (line == 0 ? $"inputs[{input}] = " : "    + ")
                                + string.Join(" + ", terms)
                                + (3 * (line + 1) >= row.Length ? ";" : "")
                        )
            );

    /// <summary>An agent's observations, picked from the network's state vector.</summary>
    public string Gathered(int agent) =>
        string.Join(", ", controller.Network.Observations(agent).Select(seen => $"x[{stateOffsets[seen.Agent] + seen.State}]"));

    public int InputOffset(int agent) => inputOffsets[agent];

    private static string Literal(double value) =>
        Figures.Exact(value) is var text && text.AsSpan().ContainsAny('.', 'E') ? text : text + ".0";
}
