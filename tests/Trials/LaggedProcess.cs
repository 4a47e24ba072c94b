using System.Numerics;
using MathNet.Numerics.Distributions;

namespace MalspiGen.Tests;

/// <summary>Gain e^(−Delay s) / (Lag s + 1), with its times in steps.</summary>
public readonly record struct FirstOrder(double Gain, double Lag, int Delay)
{
    public double Pole => Math.Exp(-1 / Lag);

    /// <summary>Skogestad's SIMC rule, with the closed loop as slow as the dead time.</summary>
    public (double Gain, double IntegralTime) Pi => (Lag / (2 * Gain * Delay), Math.Min(Lag, 8.0 * Delay));

    public Complex At(Complex z) => Gain * (1 - Pole) / (z - Pole) / Complex.Pow(z, Delay);
}

/// <summary>A matrix of first-order lags with dead times, in deviations. It has a row for each reading.</summary>
public sealed class LaggedProcess(FirstOrder[][] elements, double noise, int seed)
{
    private readonly double[][] parts = [.. elements.Select(row => new double[row.Length])];
    private readonly List<double[]> past = [];
    private readonly Random random = new(seed);

    /// <summary>
    /// Wood and Berry's column at one step a minute: reflux, steam and feed to the top's and bottom's compositions.
    /// </summary>
    public static FirstOrder[][] WoodBerry { get; } =
    [
        [new(12.8, 16.7, 1), new(-18.9, 21, 3), new(3.8, 14.9, 8)],
        [new(6.6, 10.9, 7), new(-19.4, 14.4, 3), new(4.9, 13.2, 3)],
    ];

    public double[] Outputs => [.. parts.Select(row => row.Sum())];

    public double[] Read() => [.. Outputs.Select(output => output + Normal.Sample(random, 0, noise))];

    public void Step(params double[] inputs)
    {
        past.Add([.. inputs]);
        foreach (var (row, own) in elements.Index())
        {
            foreach (var (column, element) in own.Index())
            {
                double input = past.Count > element.Delay ? past[^(element.Delay + 1)][column] : 0;
                parts[row][column] = double.Lerp(element.Gain * input, parts[row][column], element.Pole);
            }
        }
    }
}
