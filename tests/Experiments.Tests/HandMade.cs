using System.Text.Json;
using MalspiGen.Experiments.Results;

namespace MalspiGen.Tests;

/// <summary>Agents that observe each other, with every kind of memory. Agent 2 has no input, and agent 3 no memory.</summary>
[Scenario(agents: 4, states: 1, inputs: 1)]
[Agent(0, States = 2, Inputs = 2, PastStates = 2, PastInputs = 2, Integrators = 2)]
[Agent(1, States = 2, Inputs = 2, PastInputs = 1, Integrators = 1)]
[Agent(2, Inputs = 0)]
[Edge(Coupling.Observation, 1, 0), Edge(Coupling.Observation, 0, 1), Edge(Coupling.Observation, 2, 1)]
[Edge(Coupling.Observation, 1, 3)]
public sealed partial class Remembering;

/// <summary>The same agents with no memory.</summary>
[Scenario(agents: 4, states: 1, inputs: 1)]
[Agent(0, States = 2, Inputs = 2)]
[Agent(1, States = 2, Inputs = 2)]
[Agent(2, Inputs = 0)]
[Edge(Coupling.Observation, 1, 0), Edge(Coupling.Observation, 0, 1), Edge(Coupling.Observation, 2, 1)]
[Edge(Coupling.Observation, 1, 3)]
public sealed partial class Forgetful;

/// <summary>Results that no learning went into, so that a test knows their gain and signals.</summary>
public static class HandMade
{
    /// <summary>For the two scenarios above, with names that are keywords, clash, or are code unless escaped.</summary>
    public static Signals Signals { get; } =
        new([
            new(
                [new("Température 1") { Unit = "°C", Target = 45.1 }, new("int") { Unit = Hostile.Text, Target = -3 }],
                [new("Heater 1") { Unit = "%", Min = 0, Max = 10, Trim = 4.2 }, new("heater_1") { Min = -2, Trim = 0.7 }]
            ),
            new(
                [new(Hostile.Text) { Target = 1e-3 }, new("温度") { Target = 7 }],
                [new("Commands") { Max = 3, Trim = -1 }, new("2nd ToString") { Trim = 1e3 }]
            ),
            new([new("ToString") { Target = 0 }], []),
            new([new("errno") { Target = 2 }], [new("Δp </summary> &") { Min = -1, Max = 1, Trim = 0 }]),
        ])
        {
            SampleTime = 0.25,
        };

    public static Gain RandomGain(Network network)
    {
        var random = new Random(1);
        var gain = new Gain(network);
        foreach (ref double entry in gain.Values.AsSpan())
        {
            entry = 0.6 * (random.NextDouble() - 0.5);
        }

        return gain;
    }

    /// <summary>Saves a result of 'learn' that started from the zero gain.</summary>
    public static void Save(string path, Gain gain, Signals? signals, params string[] notes)
    {
        var result = new LearnDocument
        {
            Scenario = "HandMade",
            Settings = new(Architecture.Indirect, Recipe.Identified, 1, StepRule.Normalized, 0.03, 1, null, ["log.csv"], null),
            Outcome = LearningOutcome.Completed,
            Iterations = 1,
            Settled = true,
            Transitions = 1,
            Dropped = 0,
            Excitation = [],
            StabilityEvidence = "There is none.",
            Notes = notes,
            InitialGain = new Gain(gain.Network).ToArrays(),
            Gain = gain.ToArrays(),
            Signals = signals,
            SampleTime = signals?.SampleTime,
            Network = StoredNetwork.From(gain.Network),
        };
        File.WriteAllText(path, JsonSerializer.Serialize(result, DocumentJson.Default.LearnDocument));
    }
}
