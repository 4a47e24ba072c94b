namespace MalspiGen.Numerics;

/// <summary>|x| ≈ Σ w x² / (x² + t²), to within 10⁻¹⁴ for all x from −1 to 1.</summary>
/// <remarks>
/// It is the midpoint rule in θ for |x| = (2/π) ∫ x² / (x² + t²) dt, with t = knee · tan θ · exp(taper (√sin θ − 1)). The nodes
/// thin out toward t = 0, where only the absolute error matters.
/// </remarks>
internal static class MagnitudeRule
{
    public const int Nodes = 80;

    private const double Taper = 33;
    private const double Knee = 0.1;

    /// <summary>Each t.</summary>
    public static readonly double[] Heights = [.. Enumerable.Range(0, Nodes).Select(node => At(node).Height)];

    /// <summary>Each w t.</summary>
    public static readonly double[] Moments = [.. Enumerable.Range(0, Nodes).Select(node => At(node).Weight * Heights[node])];

    /// <summary>Σ w.</summary>
    public static readonly double TotalWeight = Enumerable.Range(0, Nodes).Sum(node => At(node).Weight);

    private static (double Height, double Weight) At(int node)
    {
        var (sine, cosine) = Math.SinCos(Math.PI / 2 * (node + 0.5) / Nodes);
        double height = Knee * sine / cosine * Math.Exp(Taper * (Math.Sqrt(sine) - 1));
        return (height, height * ((Taper * cosine / (2 * Math.Sqrt(sine))) + (1 / (sine * cosine))) / Nodes);
    }
}
