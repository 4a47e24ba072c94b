namespace MalspiGen.Generator.Planning;

/// <summary>The numbers of states and inputs in a critic's vector z. Critics of one shape share a kernel.</summary>
internal readonly record struct CriticShape(int States, int Inputs)
{
    public int Size => States + Inputs;

    public long Features => (long)Size * (Size + 1) / 2;

    public static CriticShape Of(int[] set, int[] states, int[] inputs) =>
        new(set.Sum(agent => states[agent]), set.Sum(agent => inputs[agent]));
}
