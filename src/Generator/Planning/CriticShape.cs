namespace MalspiGen.Generator.Planning;

/// <summary>The numbers of states and inputs in a critic's vector z. Critics of one shape share a kernel.</summary>
internal readonly record struct CriticShape(int States, int Inputs)
{
    // Memory can make more states than an int holds. No such critic gets a kernel, so their exact number does not matter.
    private const int Huge = 1_000_000_000;

    public int Size => States + Inputs;

    public long Features => (long)Size * (Size + 1) / 2;

    public static CriticShape Of(int[] set, int[] states, int[] inputs) =>
        new((int)Math.Min(set.Sum(agent => (long)states[agent]), Huge), set.Sum(agent => inputs[agent]));
}
