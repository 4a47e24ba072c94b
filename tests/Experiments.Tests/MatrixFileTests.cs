using System.Text.Json.Nodes;
using CsCheck;

namespace MalspiGen.Tests;

/// <summary>The files in data/matrices hold one model, as SciPy, NumPy and Octave wrote it.</summary>
public class MatrixFileTests : ScaffoldTest
{
    private const string Scaffold = "scaffold Trio --model given --states 2,1,1 --inputs 1,0,1 --gain-sign minus --overwrite";

    [Theory]
    [InlineData("scipy-dense.mat")]
    [InlineData("scipy-sparse.mat")]
    [InlineData("octave-v6.mat")]
    [InlineData("octave-v7-sparse.mat")]
    [InlineData("numpy-plain.npz")]
    [InlineData("numpy-mixed.npz")]
    public void Every_form_gives_the_same_plant(string file) =>
        Assert.Equal(PlantOf(Fixture("model.json")), PlantOf(Fixture(file)));

    [Fact]
    public void A_big_endian_file_with_packed_integers_is_read()
    {
        // MATLAB stores whole numbers in the smallest type that holds them, and up to four bytes inside the tag.
        byte[] header = [.. new byte[124], 1, 0, (byte)'M', (byte)'I'];
        File.WriteAllBytes("given", [.. header, .. Scalar('A', -1), .. Scalar('B', 300), .. Scalar('Q', 2), .. Scalar('R', 3)]);
        Succeed("scaffold One --model given --states 1 --inputs 1");
        var agent = JsonNode.Parse(File.ReadAllText("One.plant.json"))!["agents"]![0]!;
        Assert.Equal([-1, 300, 2, 3], "ABSR".Select(name => agent[$"{name}"]!.Rows()[0][0]));

        static byte[] Scalar(char name, short value) =>
            [
                .. new[] { 14, 48, 6, 8, 6, 0, 5, 8, 1, 1, 0x10001, name << 24, 0x20003, value << 16 }.SelectMany(word =>
                    new[] { (byte)(word >> 24), (byte)(word >> 16), (byte)(word >> 8), (byte)word }
                ),
            ];
    }

    [Theory]
    [InlineData("scipy-complex.mat", "A holds complex numbers", "real(A)")]
    [InlineData("scipy-struct.mat", "A is a struct", "-struct")]
    [InlineData("scipy-huge.mat", "A is 1000000 × 100000", "limit is 2000")]
    [InlineData("scipy-v4.mat", "version 4", "'-v7'")]
    [InlineData("octave-text.mat", "Octave's own format", "'-v7'")]
    [InlineData("numpy-complex.npz", "A holds complex numbers", "A.real")]
    [InlineData("numpy-pickled.npz", "A is a pickled", "A.toarray()")]
    [InlineData("numpy-huge.npz", "A is 3000 × 3000", "limit is 2000")]
    public void What_cannot_be_read_says_how_to_save_it(string file, string cause, string remedy)
    {
        File.WriteAllBytes(file, Fixture(file));
        AssertRefused(Scaffold.Replace("given", file, StringComparison.Ordinal), file, cause, remedy);
        Assert.False(File.Exists("Trio.cs"));
    }

    [Fact]
    public void Version_7_3_says_how_to_save_it()
    {
        File.WriteAllBytes("given", [.. new byte[124], 0, 2, (byte)'I', (byte)'M', .. new byte[384], 0x89, .. "HDF"u8]);
        AssertRefused(Scaffold, "version 7.3", "'-v7'");
    }

    [Theory]
    [InlineData("scipy-dense.mat", false)]
    [InlineData("octave-v6.mat", false)]
    [InlineData("model.json", false)]
    [InlineData("scipy-sparse.mat", true)]
    [InlineData("octave-v7-sparse.mat", true)]
    [InlineData("numpy-plain.npz", true)]
    [InlineData("numpy-mixed.npz", true)]
    public void A_damaged_file_gives_a_result_or_a_clear_error(string file, bool hasChecksums)
    {
        byte[] clean = Fixture(file);
        string dynamics = Dynamics(PlantOf(clean));
        var flips = Gen.Select(Gen.Int[0, clean.Length - 1], Gen.Byte, (at, value) =>
            (byte[])[.. clean[..at], value, .. clean[(at + 1)..]]
        );
        Gen.OneOf(Mutations.Of(clean), flips)
            .ForAll(400, bytes =>
            {
                File.WriteAllBytes("given", bytes);
                var reply = Run(Scaffold);
                Assert.True(
                    reply.Code == 0 || (reply.Code == 2 && reply.Error.StartsWith("error: ", StringComparison.Ordinal)),
                    reply.Error
                );
                if (reply.Code == 0 && hasChecksums)
                {
                    Assert.Equal(dynamics, Dynamics(File.ReadAllText("Trio.plant.json")));
                }
            });

        static string Dynamics(string plant) =>
            string.Concat(JsonNode.Parse(plant)!["agents"]!.AsArray().Select(agent => $"{agent!["A"]}{agent["B"]}"));
    }

    [MatrixWriterFact(needsOctave: false)]
    public void Every_plant_comes_back_from_SciPy_with_the_same_cost()
    {
        SaveWithSciPy();
        AssertSameCosts("dense.mat", "sparse.mat", "npz");
    }

    [MatrixWriterFact(needsOctave: true)]
    public void Every_plant_comes_back_from_Octave_with_the_same_cost()
    {
        const string Script = """
            for file = glob('*.dense.mat')'
              model = load(file{1});
              save('-v6', strrep(file{1}, 'dense', 'v6'), '-struct', 'model');
              save('-v7', strrep(file{1}, 'dense', 'v7'), '-struct', 'model');
              model = structfun(@sparse, model, 'UniformOutput', false);
              save('-v7', strrep(file{1}, 'dense', 'v7-sparse'), '-struct', 'model');
            end
            """;
        SaveWithSciPy();
        Assert.True(MatrixWriters.Runs(MatrixWriters.Octave!, "--eval", Script));
        AssertSameCosts("v6.mat", "v7.mat", "v7-sparse.mat");
    }

    private static byte[] Fixture(string file) => File.ReadAllBytes(TestData.PathOf("data/matrices/" + file));

    private static string PlantOf(byte[] file)
    {
        File.WriteAllBytes("given", file);
        Succeed(Scaffold);
        return File.ReadAllText("Trio.plant.json");
    }

    private static string[] Plants() => Directory.GetFiles(TestData.PathOf("plants"));

    private static void SaveWithSciPy() =>
        Assert.True(MatrixWriters.Runs(MatrixWriters.SciPy!, [TestData.PathOf("data/matrices/save.py"), ".", .. Plants()]));

    private static void AssertSameCosts(params string[] forms)
    {
        foreach (string name in Plants().Select(path => Path.GetFileNameWithoutExtension(path)))
        {
            var original = TestData.Json($"plants/{name}.json");
            var plant = TestData.Load($"plants/{name}.json").Plant;
            double cost = ExactAnalysis.Cost(plant, plant.InitialGain);
            Assert.True(double.IsFinite(cost));
            foreach (string form in forms)
            {
                var found = Json(
                    $"scaffold Back --model {name}.{form} --states {Sizes("states")} --inputs {Sizes("inputs")} "
                        + "--gain-sign plus --overwrite"
                );
                var back = WrittenPlant("Back");
                Assert.Equal(cost, ExactAnalysis.Cost(back, back.InitialGain), 1e-10 * cost);
                Assert.Equal(Sets(original, "observation"), Sets(found, "observation"));
                Assert.InRange(Sets(found, "state").Length, 1, Sets(original, "state").Length);
                Assert.InRange(Sets(found, "cost").Length, 1, Sets(original, "cost").Length);
            }

            string Sizes(string kind) => string.Join(',', original["agents"]!.AsArray().Select(agent => agent![kind]));
        }
    }
}
