using System.Text.Json.Nodes;

namespace MalspiGen.Tests;

/// <summary>The adapters against the rules of Gymnasium, PettingZoo and Octave, on the simulators in data/simulators.</summary>
public class EcosystemTests : CliTest
{
    private const string Brief = "run Heaters --exploration 1 --iterations 1 --samples 40 --evaluation-steps 20 --json --signals";
    private const string Rooms = $"{Brief} rooms.signals.json";
    private const string Logged = "--save-log log.csv --overwrite";

    public EcosystemTests()
    {
        string[] folders = [TestData.PathOf("adapters"), TestData.PathOf("data/simulators")];
        foreach (string file in folders.SelectMany(folder => Directory.GetFiles(folder, "*", SearchOption.AllDirectories)))
        {
            File.Copy(file, Path.GetFileName(file));
        }
    }

    [GymnasiumFact]
    public void Every_form_of_the_same_rooms_learns_the_same_gain()
    {
        string plain = GainOf(Simulate(Rooms, Python("rooms.py:Plain")));
        Assert.Contains("-0.", plain, StringComparison.Ordinal);
        string[] forms = ["rooms.py:Keys", "rooms.py:flat_keys", "rooms.py:Named", "zoo.py:Rooms", "zoo.py:Numbered"];
        Assert.All(forms, form => Assert.Equal(plain, GainOf(Simulate(Rooms, Python(form)))));
    }

    [GymnasiumFact]
    public void Each_box_clips_unless_a_wrapper_hides_it()
    {
        Simulate($"{Rooms} {Logged}", Python("rooms.py:Paired"));
        Assert.Equal(1, Column("ub").Where(double.IsFinite).Max(Math.Abs));
        Simulate($"{Rooms} {Logged}", Python("rooms.py:clipped"));
        Assert.InRange(Column("ub").Where(double.IsFinite).Max(Math.Abs), 1, 10);
    }

    [GymnasiumFact]
    public void Actions_that_are_not_continuous_are_refused() =>
        AssertFailed(Simulate(Rooms, Python("rooms.py:Whole")), "not continuous: MultiDiscrete");

    [FactWith("python3")]
    public void Parallel_agents_keep_their_order_sizes_and_costs_and_end_an_episode_together()
    {
        File.WriteAllText(
            "pair.py",
            """
            from types import SimpleNamespace

            class Pair:
                possible_agents = ["sensor", "motor"]

                def action_space(self, agent):
                    return SimpleNamespace(low=[-1] * (agent == "motor"), high=[-0.5] * (agent == "motor"))

                def reset(self, seed):
                    return {"motor": 2, "sensor": 1}, {}

                def step(self, actions):
                    ends = {"motor": True, "sensor": False}
                    return {"motor": actions["motor"], "sensor": 3}, {"motor": -6, "sensor": -4}, ends, {}, {}
            """
        );
        Simulate($"run HOSTILE --iterations 1 --samples 1 --exploration 1e-6 {Logged}", "python3 -B malspi_gym.py pair.py:Pair");
        Assert.Equal(["0,1,2,-0.5,4,6", "0,3,-0.5,NaN,NaN,NaN"], File.ReadLines("log.csv").Skip(1));
    }

    [FactWith("octave-cli")]
    public void Octave_reads_and_writes_every_digit()
    {
        GainOf(Simulate($"{Brief} nocost.signals.json {Logged}", Octave("oct_tiny(1e-9)")));
        var expected = Column("a").Zip(Column("ua"), (state, input) => (state * state) + (1e-9 * input * (1e-9 * input)));
        Assert.Equal(expected.Take(40), Column(^2).Take(40));
    }

    [TheoryWith("octave-cli")]
    [InlineData("oct_complex", "'state' is complex")]
    [InlineData("oct_rows", "'state' is a matrix")]
    public void Octave_refuses_what_it_could_only_send_changed(string simulator, string cause) =>
        AssertFailed(Simulate(Rooms, Octave(simulator)), cause);

    [TheoryWith("octave-cli")]
    [InlineData("oct_poisson")]
    [InlineData("malspi_serve(@() rande(2, 1), @(x, u) 0.5 * (x + u) + randg(2, 2, 1) - 2 * rande(2, 1))")]
    public void One_seed_gives_one_result_from_each_of_Octaves_generators(string simulator)
    {
        Assert.Equal(Readings(), Readings());

        double[] Readings()
        {
            GainOf(Simulate($"{Rooms} {Logged}", Octave(simulator)));
            return Column("a");
        }
    }

    private static string Python(string target) => $"\"{GymnasiumFactAttribute.Python}\" -B malspi_gym.py {target}";

    private static string Octave(string call) => $"octave-cli --quiet --norc --eval \"{call}\"";

    private static string GainOf(Reply reply)
    {
        Assert.True(reply.Code == 0, reply.Error);
        return JsonNode.Parse(reply.Output)!["results"]![0]!["runs"]![0]!["gain"]!.ToJsonString();
    }

    private static void AssertFailed(Reply reply, string cause)
    {
        Assert.Equal(1, reply.Code);
        Assert.Contains(cause, reply.Error, StringComparison.Ordinal);
    }

    private static double[] Column(string name) => Column(Array.IndexOf(File.ReadLines("log.csv").First().Split(','), name));

    private static double[] Column(Index column) =>
        [.. File.ReadLines("log.csv").Skip(1).Select(line => Compilers.Numbers(line.Split(',')[column])[0])];
}

/// <summary>Runs if MALSPI_GYMNASIUM_PYTHON names a Python that has Gymnasium.</summary>
public sealed class GymnasiumFactAttribute : FactAttribute
{
    private const string Variable = "MALSPI_GYMNASIUM_PYTHON";

    public GymnasiumFactAttribute() => Skip = string.IsNullOrEmpty(Python) ? $"{Variable} names no Python with Gymnasium." : null;

    public static string? Python => Environment.GetEnvironmentVariable(Variable);
}
