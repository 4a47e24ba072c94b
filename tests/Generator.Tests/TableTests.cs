using System.Text;
using CsCheck;
using MalspiGen.CompilerServices;

namespace MalspiGen.Tests;

/// <summary>The text of the tables: a line for each agent, or patterns in a large network.</summary>
public class TableTests
{
    [Fact]
    public void An_edge_changes_only_the_lines_of_the_agents_that_it_affects()
    {
        const string Source = "[Scenario(100, 2, 1)] [Agent(7, PastInputs = 2, Integrators = 1)] partial class Net;";
        string[] before = new Build(Source).TableLines;
        string[] after = new Build("[Edge(Coupling.State, 7, 50)]" + Source).TableLines;
        Assert.Equal(100, after.Length);
        Assert.Equal(
            [
                "agent 7 (2 states, 1 input, 2 past inputs, 1 integrator): "
                    + "state {7}, observation {7}, cost {7}, value {7}, gradient {7, 50}, direct {7, 50}",
                "agent 50 (2 states, 1 input): "
                    + "state {7, 50}, observation {50}, cost {50}, value {7, 50}, gradient {50}, direct {7, 50}",
            ],
            after.Except(before)
        );
    }

    [Fact]
    public void A_hundred_thousand_agents_take_a_few_lines()
    {
        var build = new Build("[Scenario(100_000, 30, 3)] [Topology(Coupling.State, Shape.AlternatingRing)] partial class Net;");
        Assert.InRange(build.TableLines.Length, 2, 8);
        var network = build.Load()[0].Network;
        Assert.Equal([0, 1, 2, 99_998, 99_999], network.DirectSet(0));
        Assert.Equal([54_320, 54_321, 54_322], network.ValueSet(54_321));
        Assert.Equal([0, 99_998, 99_999], network.StateSet(99_999));
    }

    [Theory]
    [InlineData("Shape.Chain", null, 3)]
    [InlineData("Shape.TwoWayRing", 2, 12)]
    [InlineData("Shape.Star", null, 3)]
    [InlineData("Shape.Complete", null, 1)]
    [InlineData("Shape.Tree", 1, 12)]
    [InlineData("Shape.Tree, Branching = 3", 2, 50)]
    [InlineData("Shape.Grid, Columns = 40", 1, 50)]
    [InlineData("Shape.Grid, Columns = 5", 1, 30)]
    public void Each_shape_is_summarized_and_unpacks_to_the_sets_of_a_plain_search(string shape, int? hops, int mostLines)
    {
        int agents = hops is null ? 120 : 400;
        string limit = hops is null ? "" : $", Hops = {hops}";
        var build = new Build($"[Scenario({agents}, 33, 1{limit})] [Topology(Coupling.State, {shape})] partial class Net;");
        Assert.InRange(build.TableLines.Length, 1, mostLines);
        var network = build.Load()[0].Network;
        var specs = Enumerable.Range(0, agents).Select(i => new AgentSpec(33, 1, [.. network.StateSet(i)], [i], [i]));
        Assert.Equal(SetTests.Text(new TestScenario([.. specs], hops).Network), SetTests.Text(network));
    }

    [Fact]
    public void Patterns_with_exceptions_unpack_to_what_was_declared() =>
        Gen.Select(Gen.Int[-3, 3], Gen.Int[0, 129], Gen.Int[1, 5], Gen.Int[0, 129].Array[0, 6])
            .ForAll(12, sample =>
            {
                var (slope, offset, period, odd) = sample;
                AgentSpec[] specs = [.. Enumerable.Range(0, 130).Select(Spec)];
                var network = new Build(SetTests.Declare("Net", specs, hops: 1)).Load()[0].Network;
                Assert.Equal(SetTests.Text(new TestScenario(specs, hops: 1).Network), SetTests.Text(network));

                AgentSpec Spec(int i)
                {
                    int driver = ((slope * (i / period)) + offset + 390) % 130;
                    int[] seen = odd.Contains(i) ? odd : [];
                    return new(33 + (i % period), odd.Contains(i + 1) ? 0 : 1, With(i, [driver]), With(i, seen), [i]);
                }

                static int[] With(int agent, int[] others) => [.. others.Append(agent).Distinct().Order()];
            });

    [Theory]
    [InlineData("agent 0 ", "agent 1 ")]
    [InlineData("1 input", "1 output")]
    [InlineData("cost {0}", "cost {0..1}")]
    [InlineData("cost {0}", "cost {}")]
    [InlineData("direct {0}", "direct {0}, other {0}")]
    public void Text_from_an_unknown_generator_is_refused(string part, string changed)
    {
        const string Line =
            "agent 0 (1 state, 1 input): state {0}, observation {0}, cost {0}, value {0}, gradient {0}, direct {0}";
        Assert.Equal([1, 0], Parse(Line).CostSets);
        var error = Assert.Throws<InvalidInputException>(() => Parse(Line.Replace(part, changed, StringComparison.Ordinal)));
        Assert.Contains("Rebuild", error.Message, StringComparison.Ordinal);

        static ScenarioTables Parse(string text) => ScenarioTables.Parse(1, null, false, Encoding.UTF8.GetBytes(text));
    }
}
