using MathNet.Numerics.Distributions;

namespace MalspiGen.Scenarios;

/// <summary>An energy balance of the Temperature Control Lab, from cold: two heaters, each with a lagging sensor.</summary>
/// <remarks>
/// The board is by John Hedengren and the APMonitor project. We fitted the constants to their log
/// 2_Regression/2nd_order_MIMO/GEKKO/data.txt in github.com/APMonitor/arduino (Apache-2.0), with an RMS error of 0.56 °C.
/// </remarks>
/// <param name="seed">Fixes the sensors' noise.</param>
public sealed class HeaterBoard(int seed)
{
    private const double Radiation = 4.32e-11; // 1 / (K³ s)
    private const double Conduction = 0.00196; // 1 / s
    private const double SensorTimeConstant = 18.8; // s
    private const double SensorNoise = 0.1; // °C
    private const double InitialTemperature = 20.4; // °C
    private const double ZeroCelsius = 273.15; // K
    private const double LongestStep = 0.1; // s

    // In °C a second, for each percent of power.
    private static readonly double[] Gains = [0.00351, 0.00144];

    private readonly Random random = new(seed);
    private readonly double[] heaters = [InitialTemperature, InitialTemperature];
    private readonly double[] sensors = [InitialTemperature, InitialTemperature];

    /// <summary>The room's temperature, in °C.</summary>
    public double Ambient { get; set; } = InitialTemperature;

    /// <summary>The sensors' true temperatures, in °C.</summary>
    public IReadOnlyList<double> Temperatures => sensors;

    /// <summary>Measures both temperatures, with noise.</summary>
    public void Read(Span<double> readings)
    {
        for (int i = 0; i < sensors.Length; i++)
        {
            readings[i] = Normal.Sample(random, sensors[i], SensorNoise);
        }
    }

    /// <summary>Holds each heater's power, in percent, for a while. Integrates by Euler's method.</summary>
    public void Advance(ReadOnlySpan<double> power, double seconds)
    {
        int steps = (int)Math.Ceiling(seconds / LongestStep);
        double dt = seconds / steps;
        for (int step = 0; step < steps; step++)
        {
            double exchange = Conduction * (heaters[1] - heaters[0]);
            for (int i = 0; i < heaters.Length; i++)
            {
                double radiated = Radiation * (FourthPower(heaters[i]) - FourthPower(Ambient));
                double supplied = (Gains[i] * Math.Clamp(power[i], 0, 100)) + (i == 0 ? exchange : -exchange);
                sensors[i] += dt * (heaters[i] - sensors[i]) / SensorTimeConstant;
                heaters[i] += dt * (supplied - radiated);
            }
        }
    }

    private static double FourthPower(double celsius)
    {
        double kelvin = celsius + ZeroCelsius;
        return kelvin * kelvin * kelvin * kelvin;
    }
}
