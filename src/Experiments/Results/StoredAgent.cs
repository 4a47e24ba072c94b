using System.Text.Json.Serialization;

namespace MalspiGen.Experiments.Results;

/// <summary>One agent of a stored network. Memory that it does not have is left out of the file.</summary>
internal sealed record StoredAgent(int States, int Inputs, int[] StateSet, int[] ObservationSet, int[] CostSet, int[] ValueSet)
{
    // The generator's limits.
    private const int MostSignals = 1000;
    private const int MostPastValues = 100;

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public int PastStates { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public int PastInputs { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public int Integrators { get; init; }

    [JsonIgnore]
    public bool HasMemory => PastStates > 0 || PastInputs > 0 || Integrators > 0;

    /// <summary>As a scenario declares it.</summary>
    [JsonIgnore]
    public string Memory => $"PastStates = {PastStates}, PastInputs = {PastInputs}, Integrators = {Integrators}";

    public static StoredAgent From(Network network, int agent) =>
        new(
            network.States(agent),
            network.Inputs(agent),
            [.. network.StateSet(agent)],
            [.. network.ObservationSet(agent)],
            [.. network.CostSet(agent)],
            [.. network.ValueSet(agent)]
        )
        {
            PastStates = network.PastStates(agent),
            PastInputs = network.PastInputs(agent),
            Integrators = network.Integrators(agent),
        };

    /// <summary>Whether what was read from a file could be agent <paramref name="index"/> of so many.</summary>
    public bool IsSound(int index, int agents)
    {
        return States is >= 1 and <= MostSignals
            && Inputs is >= 0 and <= MostSignals
            && PastStates is >= 0 and <= MostPastValues
            && PastInputs is >= 0 and <= MostPastValues
            && Integrators >= 0
            && Integrators <= States
            && new[] { StateSet, ObservationSet, CostSet, ValueSet }.All(IsSet);

        bool IsSet(int[]? set) =>
            set is [>= 0, ..]
            && set[^1] < agents
            && set.Contains(index)
            && set.Zip(set.Skip(1)).All(pair => pair.First < pair.Second);
    }
}
