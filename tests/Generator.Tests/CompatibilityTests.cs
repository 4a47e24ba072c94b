namespace MalspiGen.Tests;

/// <summary>Code that release 1.0 generated, which lives on in libraries. Never regenerate it.</summary>
public class CompatibilityTests
{
    private static readonly string Pair = File.ReadAllText(TestData.PathOf("data/generated1/Pair.g.cs.txt"));

    [Theory]
    [InlineData(Architecture.Indirect)]
    [InlineData(Architecture.Direct)]
    [InlineData(Architecture.Centralized)]
    public void It_learns_on_its_own_kernels(Architecture architecture)
    {
        var scenario = new Build(Pair).Load()[0];
        var settings = new LearningSettings { Recipe = Recipe.Paper, Architecture = architecture, Iterations = 2 };
        Closeness.AssertClose(Learn(scenario, settings with { Kernels = KernelChoice.General }), Learn(scenario, settings), 1e-8);

        // A kernel that throws shows that it was the one called.
        const string Call = "int samples, Span<double> moments)\n        {";
        string source = Pair.Replace(Call, Call + "throw new ArithmeticException();", StringComparison.Ordinal);
        var trapped = new Build(source).Load()[0];
        Assert.Throws<ArithmeticException>(() => Learn(trapped, settings));
    }

    private static double[] Learn(Scenario scenario, LearningSettings settings)
    {
        var gain = Malspi.LearnOnPlant(scenario, RandomNetworks.StablePlant(scenario.Network, new Random(0)), settings).Gain;
        return new[] { gain[0], gain[1] }.Flat();
    }
}
