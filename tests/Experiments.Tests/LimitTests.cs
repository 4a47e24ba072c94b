namespace MalspiGen.Tests;

public class LimitTests : ScaffoldTest
{
    [Theory]
    [InlineData("run Example1", "--evaluation-steps 2000000000", "to 100000000")]
    [InlineData("run Example1", "--iterations 2000000000", "to 1000000")]
    [InlineData("learn Mixed --data long.csv", "--iterations 2000000000", "to 1000000")]
    [InlineData("run Building1000", "--iterations 1000000", "--memory-limit")]
    [InlineData("run Example1", "--initial-mean 1e300", "1e30")]
    [InlineData("run Example1", "--initial-mean=-1e300", "-1e30")]
    [InlineData("accuracy Example1", "--initial-covariance 1e300", "1e30")]
    [InlineData("run Example1 --recipe paper", "--noise 1e300", "1e30")]
    [InlineData("run Example1 --recipe paper", "--floor 1e300", "1e30")]
    [InlineData("run Example1", "--exploration 1e300", "1e30")]
    public void A_value_beyond_its_limit_is_refused_with_the_option_and_the_limit(string command, string option, string limit) =>
        AssertRefused($"{command} {option}", option.Split(' ', '=')[0] + " is", limit);

    [Fact]
    public void Settings_from_code_and_from_files_have_the_same_limit()
    {
        File.WriteAllText("wide.json", "[[1e300, 0], [0, 1]]");
        AssertRefused("run HOSTILE --initial-covariance wide.json", "'initial covariance'", "1e30");
        LearningSettings[] beyond =
        [
            new() { Floor = 1e300 },
            new() { Noise = [1, 1e300] },
            new() { InitialStateMean = [0, -1e300] },
        ];
        Assert.All(beyond, settings =>
            Assert.Contains("1e30", Assert.Throws<InvalidInputException>(() => Malspi.Learn(new Hostile(), settings)).Message)
        );
    }

    [Fact]
    public void A_scenario_that_is_both_listed_and_passed_by_hand_is_taken_from_the_hand()
    {
        Watched[] twice = [new(), new()];
        Assert.Contains("The last one is used", RunWords(["describe", "Watched", "--bounds"], twice).Error);
        Assert.Equal([0, 1], twice.Select(scenario => scenario.Plants));
    }

    [Fact]
    public void Describe_builds_no_plant_unless_it_is_to_show_the_bounds()
    {
        var scenario = new Watched();
        Assert.Equal(0, RunWords(["describe", "Watched"], scenario).Code);
        Assert.Equal(0, scenario.Plants);
        Assert.Equal(0, RunWords(["describe", "Watched", "--bounds"], scenario).Code);
        Assert.Equal(1, scenario.Plants);
    }
}

[Scenario(agents: 1, states: 1, inputs: 1)]
public sealed partial class Watched
{
    public int Plants { get; private set; }

    public override Plant CreatePlant()
    {
        Plants++;
        return RandomNetworks.StablePlant(Network, new Random(0));
    }
}
