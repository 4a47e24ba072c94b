using System.Text.Json.Nodes;

namespace MalspiGen.Tests;

/// <summary>The adapters and examples in adapters/.</summary>
public class AdapterTests : CliTest
{
    private const string Python = "python3 -B malspi_gym.py";

    private const string Octave = "octave-cli --quiet --norc --eval";

    public AdapterTests()
    {
        foreach (string file in Directory.GetFiles(TestData.PathOf("adapters"), "*", SearchOption.AllDirectories))
        {
            File.Copy(file, Path.GetFileName(file));
        }
    }

    [FactWith("python3")]
    public void The_pendulums_in_Python_get_cheaper_and_their_log_holds_the_applied_inputs_by_episode()
    {
        var run = RunOf(Simulate("run Pendulums --iterations 5 --save-log log.csv --json", $"{Python} pendulums.py:Pendulums"));
        Assert.Equal("completed", (string?)run["outcome"]);
        Assert.InRange((double)run["gainCost"]! / (double)run["simulatedCosts"]![0]!, 0, 0.3);

        int column = Array.IndexOf(File.ReadLines("log.csv").First().Split(','), "u0_0");
        var torques = File.ReadLines("log.csv").Skip(1).Select(line => Compilers.Numbers(line.Split(',')[column])[0]);
        Assert.Equal(2, torques.Where(double.IsFinite).Max());
        var learned = Json("learn Pendulums --data log.csv --recipe identified");
        Assert.Equal(5 * 500, (int)learned["transitions"]!);
        Assert.Equal(0, (int)learned["dropped"]!);
    }

    [FactWith("python3")]
    public void A_crash_in_Python_keeps_the_best_controller_and_no_print_disturbs_the_protocol()
    {
        File.WriteAllText(
            "fragile.py",
            """
            import os
            from pendulums import Pendulums
            print("importing")

            class Fragile(Pendulums):
                def __init__(self, steps):
                    super().__init__()
                    self.left = int(steps)

                def step(self, action):
                    print("stepping")
                    os.write(1, b"from a library\n")
                    self.left -= 1
                    if self.left < 0:
                        raise RuntimeError("the belt snapped")
                    return super().step(action)
            """
        );
        var reply = Simulate("run Pendulums --out o --json", $"{Python} fragile:Fragile 4700");
        Assert.Equal(1, reply.Code);
        Assert.Matches("exited with code 1.*RuntimeError: the belt snapped.* from the 4 iteration", reply.Error);
        var run = RunOf(reply);
        Assert.Equal("environmentFailed", (string?)run["outcome"]);
        Assert.InRange((double)run["gainCost"]! / (double)run["simulatedCosts"]![0]!, 0, 0.5);
        Assert.DoesNotContain("Nothing was learned", Succeed("export o --as c"), StringComparison.Ordinal);
    }

    [FactWith("python3")]
    public void Python_clips_to_the_action_space_and_turns_rewards_into_costs()
    {
        File.WriteAllText(
            "boxed.py",
            """
            from types import SimpleNamespace

            class Boxed:
                action_space = SimpleNamespace(low=[-1], high=[-0.5])

                def reset(self, *, seed):
                    return {"a": 1, "b": [2]}, {}

                def step(self, action):
                    return [3, action[0]], (-4, -6), True, False, {}
            """
        );
        Simulate("run HOSTILE --iterations 1 --samples 1 --exploration 1e-6 --save-log log.csv", $"{Python} boxed.py:Boxed");
        Assert.Equal(["0,1,2,-0.5,4,6", "0,3,-0.5,NaN,NaN,NaN"], File.ReadLines("log.csv").Skip(1));
    }

    [FactWith("octave-cli")]
    public void The_tanks_in_Octave_get_cheaper_under_the_signals_costs()
    {
        var run = RunOf(Simulate("run Heaters --signals tanks.signals.json --iterations 2 --json", $"{Octave} tanks"));
        Assert.Equal("completed", (string?)run["outcome"]);
        Assert.InRange((double)run["gainCost"]! / (double)run["simulatedCosts"]![0]!, 0, 0.5);

        // At its target the first tank loses 0.25 √40 by its drain and 0.1 √10 by the pipe.
        double trim = ((0.25 * Math.Sqrt(40)) + (0.1 * Math.Sqrt(10))) / 0.04;
        Assert.Equal(trim, (double)run["signals"]!["agents"]![0]!["inputs"]![0]!["trim"]!, tolerance: 1);
    }

    [FactWith("octave-cli")]
    public void Octave_passes_on_a_structs_fields_and_keeps_prints_for_the_error_output()
    {
        File.WriteAllText(
            "faulty.m",
            """
            function s = faulty(s, u)
              disp('stepping')
              s.count = s.count + 1;
              s.state = [s.count; 7];
              s.costs = [4 6];
              s.inputs = 0.5;
              s.done = s.count == 2;
            end
            """
        );
        const string Serve = $"{Octave} \"malspi_serve(@() struct('state', [0 7], 'count', 0), @faulty)\"";
        Assert.Equal(0, Simulate("run HOSTILE --iterations 1 --samples 2 --evaluation-steps 0 --save-log log.csv", Serve).Code);
        Assert.Equal(["0,0,7,0.5,4,6", "0,1,7,0.5,4,6", "0,2,7,NaN,NaN,NaN"], File.ReadLines("log.csv").Skip(1));

        File.WriteAllText("faulty.m", "function s = faulty(s, u)\n  disp('stepping')\n  error('the belt snapped');\nend\n");
        Assert.Matches(@"exited with code 1.*stepping \| error: the belt snapped", Simulate("run HOSTILE", Serve).Error);
    }

    private static JsonNode RunOf(Reply reply) => JsonNode.Parse(reply.Output)!["results"]![0]!["runs"]![0]!;
}
