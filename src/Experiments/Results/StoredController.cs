using MalspiGen.Control;

namespace MalspiGen.Experiments.Results;

/// <summary>One learned gain, with all that it takes to run it and lines that say where it came from.</summary>
internal sealed record StoredController(string Scenario, StoredNetwork Network, double[][][] Gain, string[] Provenance)
{
    /// <summary>With the targets and trims that learning found; null if states and inputs are deviations.</summary>
    public Signals? Signals { get; init; }

    public double? SampleTime { get; init; }

    public string[] Notes { get; init; } = [];

    /// <summary>Whether the gain is the one that learning started from.</summary>
    public bool IsInitialGain { get; init; }

    /// <summary>The runtime's controller, which needs no compiled scenario.</summary>
    public Controller CreateController()
    {
        var controller = new Controller(new Gain(Network.ToNetwork(), Gain), Signals);
        int broken = Array.FindIndex(controller.Agents, agent => !IsFinite(agent));
        return broken < 0
            ? controller
            : throw new InvalidInputException($"The gain of agent {broken} on its summed errors is too small to invert.");
    }

    private static bool IsFinite(AgentController agent) => agent.SumsForOffset.All(row => row.All(double.IsFinite));
}
