namespace MalspiGen.Tests;

/// <summary>Code that releases 1.0 and 1.1 generated, which lives on in libraries. Never regenerate it.</summary>
public class CompatibilityTests
{
    public static IEnumerable<object[]> Cases =>
        from folder in new[] { "generated1", "generated2" }
        from architecture in new[] { Architecture.Indirect, Architecture.Direct, Architecture.Centralized }
        from recipe in new[] { Recipe.Paper, Recipe.Pooled }
        select new object[] { folder, architecture, recipe };

    [Theory, MemberData(nameof(Cases))]
    public void It_learns_on_its_own_kernels(string folder, Architecture architecture, Recipe recipe)
    {
        var scenario = Compile().Load()[0];
        var settings = new LearningSettings { Recipe = recipe, Architecture = architecture, Iterations = 2, Exploration = 1 };
        Closeness.AssertClose(Learn(scenario, settings with { Kernels = KernelChoice.General }), Learn(scenario, settings), 1e-8);

        // A kernel that throws shows that it was the one called.
        const string Call = "int samples, Span<double> moments)\n        {";
        var trapped = Compile().Replace(Call, Call + "if (samples > 0) throw new ArithmeticException();").Load()[0];
        Assert.Throws<ArithmeticException>(() => Learn(trapped, settings));

        Build Compile() => new Build("").Add(Directory.GetFiles(TestData.PathOf($"data/{folder}")).Select(File.ReadAllText));
    }

    private static double[] Learn(Scenario scenario, LearningSettings settings)
    {
        var gain = Malspi.LearnOnPlant(scenario, RandomNetworks.StablePlant(scenario.Network, new Random(0)), settings).Gains[^1];
        return new[] { gain[0], gain[1] }.Flat();
    }
}
