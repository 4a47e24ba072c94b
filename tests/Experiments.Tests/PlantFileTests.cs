using System.Text;
using System.Text.Json.Nodes;

namespace MalspiGen.Tests;

public class PlantFileTests : CliTest
{
    private const string Command = "run Mixed --iterations 1 --plant plant.json";

    [Theory]
    [InlineData(3, "A", "[[1, 2, 3]]", "Agent 3: A must be 2 × 3")]
    [InlineData(3, "B", "[[1, 2], [3]]", "Agent 3: B must be 2 × 2, but row 1")]
    [InlineData(2, "stateSet", "[2]", "Agent 2: stateSet is 2, but the scenario declares [2, 5]")]
    [InlineData(1, "costSet", "[3, 1]", "Agent 1: costSet is [3, 1]")]
    [InlineData(4, "states", "3", "Agent 4: states is 3")]
    [InlineData(0, "A", "[[NaN]]", "Agent 0: A holds NaN")]
    [InlineData(0, "A", "[[null]]", "Agent 0: A holds NaN")]
    [InlineData(0, "S", "[[-Infinity]]", "Agent 0: S holds infinity")]
    [InlineData(0, "S", "[[1e999]]", "Agent 0: S holds infinity")]
    [InlineData(0, "S", "[[\"big\"]]", "Agent 0: S holds \"big\"")]
    [InlineData(0, "R", "[[1, 0.5], [0.4, 1]]", "Agent 0: R is not symmetric")]
    [InlineData(0, "R", "[[1e-9, 2e-9], [2e-9, 1e-9]]", "Agent 0: R is not positive semi-definite")]
    [InlineData(5, "noise", "-1", "Agent 5: noise is -1")]
    [InlineData(5, "noise", "1e100", "must be at least 0 and below 1e100")]
    [InlineData(5, "K", "[[90]]", "initial gain does not stabilize the plant: agent 5")]
    [InlineData(5, "hidden", "1.5", "Agent 5: hidden must be one whole number")]
    [InlineData(5, "hidden", "1", ": A must be")]
    [InlineData(5, "sensorNoise", "[1, 1, 1, 1, 1]", "Agent 5: sensor noise has 5 number(s)")]
    [InlineData(5, "load", "[1, 1, 1, 1, 1]", "Agent 5: the load must be 1 ×")]
    [InlineData(0, "noiseCovariance", "[[-1]]", "Agent 0: the noise covariance is not positive semi-definite")]
    [InlineData(5, "a", "1", "Agent 5: 'A' appears more than once")]
    [InlineData(0, "A", "[[1,", "not valid JSON at line")]
    public void A_fault_is_named_with_its_agent(int agent, string field, string value, string message)
    {
        var plant = JsonNode.Parse(File.ReadAllText("plant.json"))!;
        plant["agents"]![agent]![field] = "HERE";
        File.WriteAllText("plant.json", plant.ToJsonString().Replace("\"HERE\"", value, StringComparison.Ordinal));
        AssertRefused(Command + " --recipe paper", message);
    }

    [Theory]
    [InlineData("", "empty")]
    [InlineData("[]", "'agents'")]
    [InlineData("{\"agents\": []}", "declares 6")]
    [InlineData("{\"format\": 3}", "format 3")]
    public void A_file_that_is_no_plant_is_refused(string text, string message)
    {
        File.WriteAllText("plant.json", text);
        AssertRefused(Command, "plant.json", message);
    }

    [Fact]
    public void Deep_nesting_is_refused()
    {
        File.WriteAllText("plant.json", new string('[', 1_000_000));
        AssertRefused(Command, "depth of 64");
    }

    [Fact]
    public void Files_as_people_save_them_read_like_the_clean_one()
    {
        string clean = File.ReadAllText("plant.json"),
            expected = WithoutTimes(Succeed(Command + " --json"));
        byte[][] variants =
        [
            [.. Encoding.UTF8.GetPreamble(), .. Encoding.UTF8.GetBytes(clean.ReplaceLineEndings("\r\n"))],
            [.. Encoding.Unicode.GetPreamble(), .. Encoding.Unicode.GetBytes(clean)],
            Encoding.BigEndianUnicode.GetBytes(clean),
            Encoding.Latin1.GetBytes("// Größe\r" + clean.ToUpperInvariant().Replace("]]}", "]],}", StringComparison.Ordinal)),
            Encoding.UTF8.GetBytes(AsMatlabWrites(JsonNode.Parse(clean)!).ToJsonString()),
        ];
        Assert.All(variants, bytes =>
        {
            File.WriteAllBytes("plant.json", bytes);
            Assert.Equal(expected, WithoutTimes(Succeed(Command + " --json")));
        });
    }

    [Fact]
    public void A_file_in_another_code_page_is_named_as_such()
    {
        var japanese = CodePagesEncodingProvider.Instance.GetEncoding(932)!;
        File.WriteAllText("plant.json", "{\"name\": \"表示\"," + File.ReadAllText("plant.json").TrimStart()[1..], japanese);
        AssertRefused(Command, "plant.json", "Shift-JIS", "save it as UTF-8");

        // This one parses, but its names come out garbled.
        const string Signals = """{"agents": [{"states": [{"name": "温度"}]}, {"states": [{}], "inputs": [{}]}]}""";
        File.WriteAllText("s.json", Signals, japanese);
        Assert.Contains("note: s.json is not Unicode", Run("run HOSTILE --signals s.json --iterations 1").Error);
    }

    [Fact]
    public void Mutated_fields_of_format_2_give_a_result_or_a_clear_error()
    {
        const string Agent = """
            "hidden":1,"sensorNoise":[0.1],"load":[0.5,0],"noiseCovariance":[[1,0.2],[0.2,1]],"N":[[0.1]]
            """;
        const string Run2 = "run HOSTILE --plant p.json --iterations 1 --samples 60 --evaluation-steps 9 --json";
        Write(Encoding.UTF8.GetBytes(Agent));
        Succeed(Run2);
        Mutations.Of(Encoding.UTF8.GetBytes(Agent)).ForAll(300, bytes =>
        {
            Write(bytes);
            AssertResultOrRefusal(Run(Run2), "\"gain\"");
        });

        static void Write(byte[] fields) =>
            File.WriteAllBytes(
                "p.json",
                [
                    .. """
                    {"format":2,"agents":[
                    {"states":1,"inputs":0,"stateSet":[0],"observationSet":[0],"costSet":[0],"A":0.5,"S":1,"noise":[2]},
                    {"states":1,"inputs":1,"stateSet":[0,1],"observationSet":[0,1],"costSet":[1],
                    "A":[[0.1,0.5,0.2],[0,0,0.3]],"B":[[1],[1]],"S":1,"R":1,
                    """u8,
                    .. fields,
                    .. "}]}"u8,
                ]
            );
    }

    [Fact]
    public void A_mutated_plant_gives_a_result_or_a_clear_error() =>
        Mutations
            .Of(File.ReadAllBytes("plant.json"))
            .ForAll(400, bytes =>
            {
                File.WriteAllBytes("plant.json", bytes);
                var reply = Run(Command + " --recipe all --samples 60 --out o --overwrite --json");
                Assert.True(
                    reply.Code == 0 || (reply.Code == 2 && reply.Error.Contains("error: ", StringComparison.Ordinal)),
                    reply.Error
                );
            });

    [Theory]
    [InlineData("--initial-gain", "{\"gain\": [[[-0.1]], [[-0.2]], [[-0.3]], [[-0.4]]]}")]
    [InlineData("--initial-covariance", "[[2, 1, 0, 0], [1, 2, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]]")]
    public void A_mutated_gain_or_covariance_gives_a_result_or_a_clear_error(string option, string clean)
    {
        string command = $"run Building4 --iterations 1 --samples 60 --out o --overwrite --json {option} given.json";
        File.WriteAllText("given.json", clean);
        Succeed(command);
        Mutations.Of(Encoding.UTF8.GetBytes(clean)).ForAll(300, bytes =>
        {
            File.WriteAllBytes("given.json", bytes);
            AssertResultOrRefusal(Run(command), "\"gain\"");
        });
    }

    /// <summary>jsonencode drops every dimension of length 1.</summary>
    private static JsonNode AsMatlabWrites(JsonNode node) =>
        node switch
        {
            JsonArray { Count: 1 } single => AsMatlabWrites(single[0]!),
            JsonArray array => new JsonArray([.. array.Select(item => AsMatlabWrites(item!))]),
            JsonObject fields => new JsonObject(
                fields.Select(field => KeyValuePair.Create(field.Key, (JsonNode?)AsMatlabWrites(field.Value!)))
            ),
            _ => node.DeepClone(),
        };
}
