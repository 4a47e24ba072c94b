using System.Text.Json.Nodes;
using MalspiGen.Experiments.Files;
using MalspiGen.Experiments.Results;

namespace MalspiGen.Tests;

/// <summary>What format 2 adds to results: memory, signals and automatic exploration.</summary>
public class StoredResultTests : CliTest
{
    private static readonly Network WithMemory = new Remembering().Network;

    [Fact]
    public void A_result_rebuilds_its_controller()
    {
        var gain = HandMade.RandomGain(WithMemory);
        HandMade.Save("r.json", gain, HandMade.Signals);
        var rebuilt = ResultFile.ReadController("r.json", RunFilter.Any).CreateController();
        Assert.True(WithMemory.HasSameGainLayout(rebuilt.Gain.Network));
        Assert.Equal(gain.Values, rebuilt.Gain.Values);
        Assert.Equivalent(HandMade.Signals, rebuilt.Signals, strict: true);
    }

    [Fact]
    public void An_initial_gain_may_have_the_scenarios_memory_or_none()
    {
        var gain = HandMade.RandomGain(WithMemory);
        var plain = HandMade.RandomGain(new Forgetful().Network);
        HandMade.Save("memory.json", gain, signals: null);
        HandMade.Save("plain.json", plain, signals: null);
        Assert.Equal(gain.Values, GainFile.Read("memory.json", WithMemory, Assert.Fail).Values);
        Assert.Equal([.. plain[0][1], .. new double[14]], GainFile.Read("plain.json", WithMemory, Assert.Fail)[0][1]);
        AssertRefused("describe Forgetful --initial-gain memory.json", "agent 0 has PastStates = 2", "Integrators = 0");
    }

    [Fact]
    public void A_flat_plain_gain_is_a_column_whatever_the_memory()
    {
        var network = new TestScenario([new(1, 2, [0], [0], [0]) { PastStates = 1 }]).Network;
        File.WriteAllText("k.json", "[[3, 4]]");
        Assert.Equal([3, 0, 4, 0], GainFile.Read("k.json", network, Assert.Fail).Values);
    }

    [Fact]
    public void Signals_memory_and_auto_each_make_another_sweep()
    {
        var plain = JsonInput.Read(TestData.PathOf("data/format1/run.json"), ResultFile.ReadRun);
        var agents = plain.Network.Agents;
        RunDocument[] sweeps =
        [
            plain,
            plain with { Settings = plain.Settings with { Exploration = [ExplorationLevel.Auto] } },
            plain with { Settings = plain.Settings with { Signals = HandMade.Signals } },
            plain with { Settings = plain.Settings with { Signals = HandMade.Signals with { SampleTime = 1 } } },
            WithFirst(agents[0] with { PastStates = 1 }),
            WithFirst(agents[0] with { PastInputs = 1 }),
            WithFirst(agents[0] with { Integrators = 1 }),
        ];
        Assert.Distinct(sweeps.Select(Fingerprint.Of));
        Assert.Equal("the controllers' memory differs", Fingerprint.Differences(plain, sweeps[^1]));

        RunDocument WithFirst(StoredAgent first) =>
            plain with { Network = plain.Network with { Agents = [first, .. agents[1..]] } };
    }

    [Fact]
    public void Auto_is_stored_shown_and_chosen_by_its_name()
    {
        string table = Succeed("run Building4 --iterations 1 --exploration 2,AUTO --out o");
        var result = JsonNode.Parse(File.ReadAllText("o/result.json"))!;
        Assert.Equal("""[2,"auto"]""", result["settings"]!["exploration"]!.ToJsonString());
        Assert.Equal("auto", (string?)result["results"]![1]!["exploration"]);
        Assert.Contains(" auto ", table, StringComparison.Ordinal);
        Assert.Contains("--exploration auto ", Succeed("export o --as c --exploration auto"), StringComparison.Ordinal);
        Assert.Contains("--exploration 2 ", Succeed("export o --as c --exploration 2"), StringComparison.Ordinal);
        AssertRefused("run Building4 --exploration automatic", "above 0", ", or auto");
    }

    [Fact]
    public void A_default_of_auto_gives_way_to_a_number()
    {
        Assert.Equal("""["auto"]""", Levels("run SelfTuning --iterations 1"));
        Assert.Equal("[2]", Levels("run SelfTuning --iterations 1 --exploration 2"));
        Assert.Equal("[3]", Levels("accuracy SelfTuning --samples 100 --runs 1"));
        Assert.Equal(Succeed("describe SelfTuning --exploration 3 --json"), Succeed("describe SelfTuning --json"));
        AssertRefused("describe SelfTuning --exploration auto", "a number here");
        AssertRefused("accuracy SelfTuning --exploration auto", "a number here");

        static string Levels(string command) => Json(command)["settings"]!["exploration"]!.ToJsonString();
    }

    [Fact]
    public void A_mutated_result_gives_a_controller_or_a_clear_error()
    {
        HandMade.Save("r.json", HandMade.RandomGain(WithMemory), HandMade.Signals, "A note.");
        Mutations
            .Of(File.ReadAllBytes("r.json"))
            .ForAll(600, bytes =>
            {
                File.WriteAllBytes("mutant.json", bytes);
                Assert.All(["c", "csharp", "csv", "statespace"], form =>
                {
                    var reply = Run($"export mutant.json --as {form}");
                    bool isClear = reply.Error.StartsWith("error: mutant.json: ", StringComparison.Ordinal);
                    Assert.True(reply.Code == 0 || isClear, reply.Error);
                });
            });
    }
}

[Scenario(agents: 1, states: 1, inputs: 1)]
public sealed partial class SelfTuning
{
    public override LearningSettings Defaults => new() { AutoExploration = true, Exploration = 3 };

    public override Plant CreatePlant() => RandomNetworks.StablePlant(Network, new Random(0));
}
