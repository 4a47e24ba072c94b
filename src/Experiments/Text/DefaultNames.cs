namespace MalspiGen.Experiments.Text;

/// <summary>What a signal is called when the user gives it no name.</summary>
internal static class DefaultNames
{
    public static string State(int agent, int k) => $"x{agent}_{k}";

    public static string Input(int agent, int k) => $"u{agent}_{k}";
}
