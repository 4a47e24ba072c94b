using System.Text.Json.Nodes;

namespace MalspiGen.Tests;

/// <summary>Models whose variables could be taken for something else.</summary>
public class ModelFormTests : ScaffoldTest
{
    private const string Scaffold = "scaffold Net --model m.json --states 1 --inputs 1 --overwrite";
    private const string Pair = "\"B\": [[1, 0], [0, 1]], \"Q\": 1, \"R\": 1";

    [Fact]
    public void A_descriptor_model_is_solved_before_it_is_discretized()
    {
        File.Copy(TestData.PathOf("data/models/descriptor.json"), "m.json");
        Assert.Contains("E x' = A x + B u", Notes(Json(Scaffold + " --sample-time 1")), StringComparison.Ordinal);
        Assert.Equal(0.821, Written("A")[0][0], tolerance: 5e-4);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(1e-20)]
    public void E_divides_from_the_left_whatever_the_units_of_its_rows(double unit)
    {
        // A and B are E [0.5 0.25; 0 0.75] and E [1 0; 0 2].
        File.WriteAllText(
            "m.json",
            FormattableString.Invariant(
                $$"""
                {"E": [[0, {{unit}}], [2, 4]], "A": [[0, {{0.75 * unit}}], [1, 3.5]], "B": [[0, {{2 * unit}}], [2, 8]],
                 "Q": 1, "R": 1}
                """
            )
        );
        Succeed("scaffold Net --model m.json --states 2 --inputs 2");
        double[] expected = [0.5, 0.25, 0, 0.75, 1, 0, 0, 2];
        var found = Written("A").Concat(Written("B")).SelectMany(row => row);
        Assert.Equal(expected, found, (left, right) => Math.Abs(left - right) < 1e-12);
    }

    [Theory]
    [InlineData("[[1], [2]]")]
    [InlineData("2.1e11")]
    [InlineData("\"steel\"")]
    public void An_E_that_is_no_square_matrix_of_As_size_is_something_else(string value)
    {
        File.WriteAllText("m.json", $$"""{"E": {{value}}, "A": [[0.5, 0], [0, 0.5]], {{Pair}}}""");
        Assert.Contains("not used: E.", Notes(Json(Scaffold)), StringComparison.Ordinal);
        Assert.Equal(0.5, Written("A")[0][0]);
    }

    [Fact]
    public void An_E_with_a_broken_entry_is_named_with_that_entry()
    {
        File.WriteAllText("m.json", $$"""{"E": [["n/a", 0], [0, 2]], "A": [[0.5, 0], [0, 0.5]], {{Pair}}}""");
        Assert.Matches("mend E.*n/a", Notes(Json(Scaffold)));
    }

    [Theory]
    [InlineData("continuous.json", "", "looks continuous")]
    [InlineData("continuous.json", "--sample-time 1", null)]
    [InlineData("agent-count.json", "--sample-time 1", "looks discrete")]
    [InlineData("agent-count.json", "", null)]
    public void A_model_that_looks_like_the_other_kind_gets_a_note(string name, string options, string? doubt)
    {
        File.Copy(TestData.PathOf("data/models/" + name), "m.json");
        string notes = Notes(Json($"{Scaffold} {options}"));
        Assert.Equal(doubt is not null, notes.Contains(doubt ?? "looks", StringComparison.Ordinal));
    }

    [Fact]
    public void A_scalar_N_is_ignored_only_if_it_cannot_be_the_cross_term()
    {
        File.Copy(TestData.PathOf("data/models/agent-count.json"), "m.json");
        Assert.Contains("N is the one number 2", Notes(Json(Scaffold)), StringComparison.Ordinal);
        Assert.DoesNotContain("\"N\"", File.ReadAllText("Net.plant.json"), StringComparison.Ordinal);

        File.WriteAllText("m.json", """{"A": 0.5, "B": 1, "Q": 4, "R": 1, "N": 20}""");
        Assert.Contains("N is the one number 20", Notes(Json(Scaffold)), StringComparison.Ordinal);
        File.WriteAllText("m.json", """{"A": 0.5, "B": 1, "Q": 4, "R": 1, "N": 1}""");
        Succeed(Scaffold);
        Assert.Equal(1, Written("N")[0][0], tolerance: 1e-12);
    }

    private static double[][] Written(string matrix) =>
        JsonNode.Parse(File.ReadAllText("Net.plant.json"))!["agents"]![0]![matrix]!.Rows();
}
