using System.Text.Json;
using System.Text.Json.Nodes;
using MalspiGen.Experiments.Scaffolding;
using MathNet.Numerics.LinearAlgebra;

namespace MalspiGen.Tests;

public class ScaffoldModelTests : ScaffoldTest
{
    private const string Scalars = "scaffold Net --model m.json --states 1 --inputs 1";
    private const string Trio = "scaffold Trio --model m.json --states 2,1,1 --inputs 1,0,1";

    private static readonly MatrixBuilder<double> Build = Matrix<double>.Build;

    [Fact]
    public void The_class_declares_the_zeros_and_learns_with_no_further_option()
    {
        File.Copy(TestData.PathOf("data/matrices/model.json"), "m.json");
        var found = Json(Trio + " --gain-sign minus");
        Assert.Equal("0 | 0 1 | 1 2", Sets(found, "state"));
        Assert.Equal("0 | 1 | 1 2", Sets(found, "observation"));
        Assert.Equal("0 | 0 1 | 2", Sets(found, "cost"));
        Assert.Contains(
            """
            [Scenario(agents: 3, states: 2, inputs: 1)]
            [Agent(1, States = 1, Inputs = 0)]
            [Agent(2, States = 1)]
            [Topology(Coupling.State, Shape.Chain)]
            [Edge(Coupling.Observation, from: 1, to: 2)]
            [Edge(Coupling.Cost, from: 0, to: 1)]
            public sealed partial class Trio
            """,
            File.ReadAllText("Trio.cs"),
            StringComparison.Ordinal
        );

        var scenario = Compile("Trio");
        File.Delete("Trio.plant.json");
        var result = JsonNode.Parse(RunWords(["run", "Trio", "--json"], scenario).Output)!;
        var model = TestData.Json("data/matrices/model.json");
        var closed = Read("A") - (Read("B") * Read("K"));
        var stage = Read("Q") + (Read("K").Transpose() * Read("R") * Read("K")) - (2 * Read("N") * Read("K"));
        var covariance = Enumerable
            .Range(0, 500)
            .Aggregate(Read("W"), (sum, _) => (closed * sum * closed.Transpose()) + Read("W"));
        Assert.Equal((stage * covariance).Trace(), (double)result["initialCost"]!, 1e-9);
        Assert.InRange((double)result["results"]![0]!["runs"]![0]!["gainCost"]! / (double)result["structuredCost"]!, 0.999, 1.01);

        Matrix<double> Read(string name) => Build.DenseOfRowArrays(model[name]!.Rows());
    }

    [Fact]
    public void The_sign_of_a_gain_is_never_guessed()
    {
        File.WriteAllText("m.json", """{"A": 1.5, "B": 1, "Q": 1, "R": 1, "K": 1}""");
        AssertRefused(Scalars, "--gain-sign plus", "--gain-sign minus");
        Assert.Contains("does with the other", Notes(Json(Scalars + " --gain-sign plus")), StringComparison.Ordinal);
        Assert.Equal(1, WrittenPlant("Net").InitialGain[0][0][0]);
        Assert.Contains("is 2.667", Notes(Json(Scalars + " --gain-sign minus --overwrite")), StringComparison.Ordinal);
        Assert.Equal(-1, WrittenPlant("Net").InitialGain[0][0][0]);
    }

    [Theory]
    [InlineData(6, "ring", "[Topology(Coupling.State, Shape.Ring, Direction = Direction.Reverse)]")]
    [InlineData(40, "line", "Hops = 2)]\n[Topology(Coupling.State, Shape.TwoWayChain)]")]
    [InlineData(12, "grid", "[Topology(Coupling.State, Shape.Grid, Columns = 4)]")]
    [InlineData(13, "tree", "[Topology(Coupling.State, Shape.Tree, Branching = 3)]")]
    [InlineData(30, "full", "inputs: 1)]\n[Topology(Coupling.State, Shape.Complete)]")]
    [InlineData(8, "shortcut", "Shape.Chain)]\n[Edge(Coupling.State, from: 2, to: 6, Direction = Direction.Both)]")]
    [InlineData(60, "scattered", "[EdgeList(Coupling.State, \"Net.state.edges\", Direction = Direction.Both)]")]
    public void A_graph_is_declared_as_a_person_would(int agents, string kind, string attributes)
    {
        var a = Build.Dense(agents, agents, (to, from) => to == from || HasEdge(from, to) ? 0.01 : 0);
        Save(("A", a), ("B", Identity(agents)), ("Q", Identity(agents)), ("R", Identity(agents)));
        Succeed(Scalars);
        Assert.Contains(attributes, File.ReadAllText("Net.cs"), StringComparison.Ordinal);
        var network = Compile("Net").CreatePlant()!.Network;
        var all = Enumerable.Range(0, agents);
        Assert.All(all, to => Assert.Equal(all.Where(from => a[to, from] != 0), network.StateSet(to)));

        bool HasEdge(int from, int to) =>
            kind switch
            {
                "ring" => from == (to + 1) % agents,
                "line" => Math.Abs(from - to) == 1,
                "grid" => Math.Abs((from / 4) - (to / 4)) + Math.Abs((from % 4) - (to % 4)) == 1,
                "tree" => to > 0 && from == (to - 1) / 3,
                "shortcut" => to == from + 1 || (from, to) is (2, 6) or (6, 2),
                "scattered" => (from * to % 11) == 1,
                _ => true,
            };
    }

    [Theory]
    [InlineData("laplacian ring", 8)]
    [InlineData("scaled ring", 8)]
    [InlineData("second differences", 12)]
    [InlineData("rank one", 7)]
    [InlineData("dense", 7)]
    public void The_shares_of_a_cost_are_semi_definite_and_average_to_it(string kind, int mostEdges)
    {
        const int Agents = 8;
        var random = new Random(1);
        var ring = Build.Dense(Agents, Agents, (i, j) => i == j ? 2
            : Math.Abs(i - j) is 1 or Agents - 1 ? -1
            : 0);
        var pair = Build.DenseOfRowArrays([2, 1, 0], [1, 1, 0], [0, 0, 3]);
        var units = Build.DenseDiagonal(3 * Agents, 3 * Agents, _ => Math.Pow(10, random.Next(-3, 4)));
        var factor = kind switch
        {
            "second differences" => ring.SubMatrix(1, Agents - 2, 0, Agents).KroneckerProduct(pair),
            _ => Build.Dense(kind == "dense" ? 30 : 1, 3 * Agents, (_, _) => random.NextDouble() - 0.5),
        };
        var cost = kind switch
        {
            "laplacian ring" => ring.KroneckerProduct(pair),
            "scaled ring" => units * (ring + (0.01 * Identity(Agents))).KroneckerProduct(pair) * units,
            _ => units * factor.Transpose() * factor * units,
        };

        // Each agent's two states come before its input.
        int[] x = [.. Enumerable.Range(0, 3 * Agents).Where(k => k % 3 < 2)];
        int[] u = [.. Enumerable.Range(0, 3 * Agents).Except(x)];
        Save(
            ("A", 0.5 * Identity(x.Length)),
            ("B", Build.Dense(x.Length, Agents)),
            ("Q", Part(x, x)),
            ("R", Part(u, u)),
            ("N", Part(x, u))
        );
        Succeed("scaffold Net --model m.json --states 2 --inputs 1");

        // Reading the plant checks that each share is semi-definite.
        var plant = WrittenPlant("Net");
        var mean = Build.Dense(cost.RowCount, cost.RowCount);
        foreach (var (agent, form) in plant.Model.Costs.Forms.Index())
        {
            var set = plant.Network.CostSet(agent);
            int[] places = [.. x.Concat(u).Where(k => set.Contains(k / 3))];
            form.ToMathNet()
                .EnumerateIndexed()
                .ToList()
                .ForEach(entry => mean[places[entry.Item1], places[entry.Item2]] += entry.Item3 / Agents);
        }

        Assert.All(cost.EnumerateIndexed(), entry =>
            Assert.Equal(
                entry.Item3,
                mean[entry.Item1, entry.Item2],
                1e-10 * Math.Sqrt(cost[entry.Item1, entry.Item1] * cost[entry.Item2, entry.Item2])
            )
        );
        Assert.InRange(Enumerable.Range(0, Agents).Sum(agent => plant.Network.CostSet(agent).Count - 1), 0, mostEdges);

        Matrix<double> Part(int[] rows, int[] columns) =>
            Build.Dense(rows.Length, columns.Length, (i, j) => cost[rows[i], columns[j]]);
    }

    [Theory]
    [InlineData(0.01, "", "0 | 0 1 | 0 1 2 | 1 2 3", "dropped 1 of 6")]
    [InlineData(0.01, "--threshold 0.9", "0 | 0 1 | 1 2 | 2 3", "dropped 3 of 6")]
    [InlineData(7, "--threshold 0", "0 | 0 1 | 0 1 2 | 0 1 2 3", "dropped 0 of 6")]
    public void A_continuous_model_is_discretized_and_thinned(double period, string option, string sets, string note)
    {
        // For a cascade of equal lags, exp(A T) holds the Poisson probabilities.
        Save(("A", Build.Dense(4, 4, (i, j) => i == j ? -1
                    : i == j + 1 ? 1
                    : 0)), ("B", Identity(4)), ("Q", Identity(4)), ("R", Identity(4)));
        var found = Json(FormattableString.Invariant($"{Scalars} --sample-time {period} {option}"));
        Assert.Equal(sets, Sets(found, "state"));
        Assert.Contains(note, Notes(found), StringComparison.Ordinal);
        var second = JsonNode.Parse(File.ReadAllText("Net.plant.json"))!["agents"]![1]!;
        double decay = Math.Exp(-period);
        Closeness.AssertClose([period * decay, decay], second["A"]!.Rows()[0], 1e-12);
        Closeness.AssertClose([1 - decay - (period * decay), 1 - decay], second["B"]!.Rows()[0], 1e-12);
    }

    [Fact]
    public void Noise_between_agents_is_dropped_and_the_change_in_cost_is_told()
    {
        File.WriteAllText(
            "m.json",
            """{"A": [[0,0],[0,0]], "B": [[1,0],[0,1]], "Q": [[1,1],[1,1]], "R": 1, "W": [[2,1],[1,2]]}"""
        );
        string notes = Notes(Json(Scalars));
        Assert.Contains("correlates the noise", notes, StringComparison.Ordinal);
        Assert.Contains("6 on the whole model and 4 on the plant, a change of -33.33%", notes, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("Q", "[[1,0],[0,1]]", "", "Q is 2 × 2, but it must be 4 × 4")]
    [InlineData("B", "[[1,0],[0,1]]", "", "B is 2 × 2, but it must be 4 × 2")]
    [InlineData("R", "[[1,2],[2,1]]", "", "R is not positive semi-definite")]
    [InlineData("R", "null", "", "R is missing")]
    [InlineData("R", "[[1,0],[0]]", "", "R has 2 number(s) in row 0, but 1 in row 1")]
    [InlineData("R", "[[1,0],[0,null]]", "", "R holds NaN at row 1, column 1")]
    [InlineData("N", "[3,1]", "", "cross term")]
    [InlineData("E", "[[1,0,0,0],[0,1,0,0],[0,0,1,0],[0,0,0,0]]", "", "E is singular")]
    [InlineData("E", "[[1,0,0,0],[0,1,0,0],[0,0,0.1,0.3],[0,0,0.7,2.1]]", "", "E is singular")]
    [InlineData("N", "[[9,0],[0,0],[0,0],[0,0]]", "", "[Q N; Nᵀ R] is not positive semi-definite")]
    [InlineData("pattern", "[[1,1],[1,1]]", "", "or 3 × 3")]
    [InlineData("K", "[[0,0,0,1],[0,0,0,0]]", "", "agent 0 use the states of agent 2")]
    [InlineData("note", "0", "--states 1", "--states gives 4 agent(s), but --inputs lists 3")]
    [InlineData("note", "0", "--states 2,2,2", "--states adds up to 6 over 3 agent(s), but A has 4")]
    [InlineData("note", "0", "--states 3", "do not divide")]
    [InlineData("note", "0", "--states 2,1,1 --sample-time 1e6", "overflows")]
    [InlineData("note", "0", "--states 2,1,1 --agent a:b", "--agent goes with --data")]
    public void A_model_that_does_not_add_up_is_refused(string key, string value, string options, string cause)
    {
        var model = TestData.Json("data/matrices/model.json");
        model[key] = JsonNode.Parse(value);
        File.WriteAllText("m.json", model.ToJsonString());
        AssertRefused(
            $"scaffold Trio --model m.json --inputs 1,0,1 --gain-sign plus {(options == "" ? "--states 2,1,1" : options)}",
            cause
        );
    }

    [Fact]
    public void No_file_is_replaced_unasked_and_names_stay_text()
    {
        const string Odd = "a\"; \\u0022 {x} *b\n#error.json";
        string file = OperatingSystem.IsWindows() ? "m.json" : Odd;
        File.WriteAllText(file, """{"a": 0.5, "b": 1, "q": 1, "r": 1}""");
        File.WriteAllText("lower.plant.json", "mine");
        string[] words = ["scaffold", "lower", "--model", file, "--states", "1", "--inputs", "1"];
        Assert.Contains("lower.plant.json is in the way", RunWords(words).Error, StringComparison.Ordinal);
        Assert.False(File.Exists("lower.cs"));
        Assert.Equal("mine", File.ReadAllText("lower.plant.json"));
        File.Delete("lower.plant.json");
        Assert.Equal(0, RunWords(words).Code);
        File.WriteAllText("lower.plant.json", "edited");
        Assert.Contains("lower.cs already exists", RunWords(words).Error, StringComparison.Ordinal);
        Assert.Equal(0, RunWords([.. words, "--overwrite"]).Code);
        Assert.Equal("The matrices in " + file.Replace('\n', ' '), Compile("lower").Source);
        AssertRefused("scaffold ../Up --model m.json", "cannot name a class");
        AssertRefused("scaffold Plant --model m.json", "Try MyPlant");
    }

    [Fact]
    public void A_folder_is_in_a_project_if_one_is_above_it()
    {
        Directory.CreateDirectory("a");
        File.WriteAllText("a/A.csproj", "");
        Assert.True(NewProject.IsInProject("a/not/yet"));
        Assert.False(NewProject.IsInProject("b"));
    }

    private static Matrix<double> Identity(int size) => Build.DenseIdentity(size);

    private static void Save(params (string Name, Matrix<double> Value)[] matrices) =>
        File.WriteAllText(
            "m.json",
            JsonSerializer.Serialize(matrices.ToDictionary(one => one.Name, one => one.Value.ToRowArrays()))
        );
}
