using MalspiGen.Identification;
using MalspiGen.Networks;
using MalspiGen.Numerics;

namespace MalspiGen.Experiments.Predictions;

/// <summary>Runs every agent's ARX equation without noise. A point is every reading and then every input.</summary>
internal sealed class ArxSimulator
{
    private readonly Network network;
    private readonly ArxEstimate[] estimates;
    private readonly double[] origin;
    private readonly bool hasConstants;

    // For each agent, where its regressors are in a point.
    private readonly int[][] positions;

    // The points less the origin, the newest first.
    private readonly double[][] history;

    private ArxSimulator(Network network, ArxEstimate[] estimates, double[] origin, bool hasConstants)
    {
        this.network = network;
        this.estimates = estimates;
        this.origin = origin;
        this.hasConstants = hasConstants;
        var everyone = Subsystem.Everyone(network);
        positions = [.. estimates.Select(estimate => everyone.Coordinates(estimate.Layout.Drivers.Agents))];
        history = [.. Enumerable.Range(0, 1 + estimates.Max(estimate => estimate.Order)).Select(_ => new double[origin.Length])];
    }

    /// <summary>The multiplications in one step.</summary>
    public static double Work(ArxModel model) =>
        model.Estimates.Sum(estimate => (double)estimate.Coefficients.Rows * estimate.Coefficients.Columns);

    /// <summary>The equations of a fit to the data, constants and all, in the data's own units.</summary>
    public static ArxSimulator OnData(FittedModel fitted, ArxModel model)
    {
        var network = fitted.Network;
        double[] origin = fitted.Origin is var (states, inputs)
            ? [.. states, .. inputs]
            : new double[network.StateCount + network.InputCount];
        return new(network, model.Estimates, origin, hasConstants: true);
    }

    /// <summary>The best fit's response to deviations from a point, at which it starts at rest.</summary>
    public static ArxSimulator RestingAt(FittedModel fitted, double[] point) =>
        new(fitted.Network, fitted.Best.Estimates, point, hasConstants: false);

    /// <summary>Moves on to a step that has these readings and inputs.</summary>
    public void Push(ReadOnlySpan<double> readings, ReadOnlySpan<double> inputs)
    {
        double[] newest = history[^1];
        Array.Copy(history, 0, history, 1, history.Length - 1);
        history[0] = newest;
        readings.CopyTo(newest);
        inputs.CopyTo(newest.AsSpan(readings.Length));
        Vectors.AddScaled(newest, -1, origin);
    }

    /// <summary>Takes over the past of a simulator of the same model.</summary>
    public void CopyFrom(ArxSimulator other)
    {
        for (int lag = 0; lag < history.Length; lag++)
        {
            other.history[lag].CopyTo(history[lag], 0);
        }
    }

    /// <summary>Writes the readings that follow the last step pushed.</summary>
    public void Predict(Span<double> readings)
    {
        for (int agent = 0; agent < estimates.Length; agent++)
        {
            for (int output = 0; output < network.States(agent); output++)
            {
                int state = network.StateOffset(agent) + output;
                readings[state] = origin[state] + Deviation(agent, output);
            }
        }
    }

    private double Deviation(int agent, int output)
    {
        var coefficients = estimates[agent].Coefficients.Row(output);
        double sum = hasConstants ? coefficients[0] : 0;
        int column = 1;
        for (int lag = 0; lag <= estimates[agent].Order; lag++)
        {
            foreach (int position in positions[agent])
            {
                sum += coefficients[column++] * history[lag][position];
            }
        }

        return sum;
    }
}
