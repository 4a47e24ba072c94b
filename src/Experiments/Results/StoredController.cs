namespace MalspiGen.Experiments.Results;

/// <summary>One learned gain, with all that it takes to run it and lines that say where it came from.</summary>
internal sealed record StoredController(string Scenario, StoredNetwork Network, double[][][] Gain, string[] Provenance)
{
    /// <summary>With the targets and trims that learning found; null if states and inputs are deviations.</summary>
    public Signals? Signals { get; init; }

    public double? SampleTime { get; init; }

    public StoredModel? Model { get; init; }

    public string[] Notes { get; init; } = [];

    /// <summary>Whether the gain is the one that learning started from.</summary>
    public bool IsInitialGain { get; init; }

    /// <summary>The runtime's controller, which needs no compiled scenario.</summary>
    public Controller CreateController() => new(new Gain(Network.ToNetwork(), Gain), Signals);
}
