namespace MalspiGen.Control;

/// <summary>The targets and trims that deviations are measured from, and the inputs' limits, in the user's units.</summary>
internal sealed class OperatingPoint
{
    /// <summary>
    /// Takes what the signals give. A missing target is 0, and a missing trim is as near to 0 as the limits allow.
    /// </summary>
    public OperatingPoint(Network network, Signals? signals)
    {
        Targets = new double[network.Declared.StateCount];
        Trims = new double[network.InputCount];
        Min = [.. Enumerable.Repeat(double.NegativeInfinity, Trims.Length)];
        Max = [.. Enumerable.Repeat(double.PositiveInfinity, Trims.Length)];
        foreach (var (k, state) in (signals?.States ?? []).Index())
        {
            Targets[k] = state.Target ?? 0;
        }

        foreach (var (k, input) in (signals?.Inputs ?? []).Index())
        {
            Min[k] = input.Min ?? Min[k];
            Max[k] = input.Max ?? Max[k];
            Trims[k] = Clip(k, input.Trim ?? 0);
        }
    }

    public double[] Targets { get; }

    public double[] Trims { get; }

    /// <summary>Infinite where there is no limit.</summary>
    public double[] Min { get; }

    /// <inheritdoc cref="Min"/>
    public double[] Max { get; }

    public double Clip(int input, double command) => Math.Clamp(command, Min[input], Max[input]);
}
