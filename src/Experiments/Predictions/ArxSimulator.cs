using MalspiGen.ModelBased.Identification;
using MalspiGen.Networks;
using MalspiGen.Numerics;

namespace MalspiGen.Experiments.Predictions;

/// <summary>Runs every agent's ARX equation without noise. A point is every reading and then every input.</summary>
internal sealed class ArxSimulator
{
    private readonly double[] origin;
    private readonly double[] point;
    private readonly Equation[] equations;

    private ArxSimulator(Network network, ArxEstimate[] estimates, double[] origin, bool hasConstants)
    {
        this.origin = origin;
        point = new double[origin.Length];
        var everyone = Subsystem.Everyone(network);
        equations = [.. estimates.Select(estimate => new Equation(estimate, everyone, hasConstants))];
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

    /// <summary>A model's response to deviations from a point, at which it starts at rest.</summary>
    public static ArxSimulator RestingAt(ArxModel model, double[] point) =>
        new(model.Linear.Network.Declared, model.Estimates, point, hasConstants: false);

    /// <summary>Takes the whole past to have had these readings and inputs.</summary>
    public void RestAt(ReadOnlySpan<double> readings, ReadOnlySpan<double> inputs)
    {
        Measure(readings, inputs);
        Array.ForEach(equations, equation => equation.RestAt(point));
    }

    /// <summary>Moves on to a step that has these readings and inputs.</summary>
    public void Push(ReadOnlySpan<double> readings, ReadOnlySpan<double> inputs)
    {
        Measure(readings, inputs);
        foreach (var equation in equations)
        {
            equation.Push(point);
        }
    }

    /// <summary>Takes over the past of a simulator of the same model.</summary>
    public void CopyFrom(ArxSimulator other)
    {
        for (int agent = 0; agent < equations.Length; agent++)
        {
            equations[agent].CopyFrom(other.equations[agent]);
        }
    }

    /// <summary>Writes the readings that follow the last step pushed.</summary>
    public void Predict(Span<double> readings)
    {
        int state = 0;
        foreach (var equation in equations)
        {
            for (int output = 0; output < equation.Outputs; output++, state++)
            {
                readings[state] = origin[state] + equation.Predict(output);
            }
        }
    }

    private void Measure(ReadOnlySpan<double> readings, ReadOnlySpan<double> inputs)
    {
        readings.CopyTo(point);
        inputs.CopyTo(point.AsSpan(readings.Length));
        Vectors.AddScaled(point, -1, origin);
    }

    /// <summary>One agent's equation and its stages, as deviations from the origin.</summary>
    private sealed class Equation(ArxEstimate estimate, Subsystem everyone, bool hasConstant)
    {
        // Where its signals are in a point.
        private readonly int[] positions = everyone.Coordinates(estimate.Layout.Drivers.Agents);

        // For each output, how far the load has drifted. It follows the errors of prediction, if the form has a drift.
        private readonly double[] drifts = new double[estimate.Layout.Outputs];
        private readonly DelayLine inputs = new(estimate.Layout.Drivers.Inputs, estimate.Form.Basis.DeadTime);
        private double[] stages = new double[estimate.Coefficients.Columns - 1];
        private double[] spare = new double[estimate.Coefficients.Columns - 1];

        public int Outputs => drifts.Length;

        public void RestAt(double[] point)
        {
            Array.Clear(drifts);
            for (int k = 0; k < stages.Length; k++)
            {
                stages[k] = point[positions[k % positions.Length]];
            }

            inputs.RestAt(stages.AsSpan(estimate.Layout.Drivers.States));
        }

        public void Push(double[] point)
        {
            double pole = estimate.Form.Pole;
            for (int k = 0; k < positions.Length; k++)
            {
                spare[k] = point[positions[k]];
            }

            inputs.Exchange(spare.AsSpan(estimate.Layout.Drivers.States));
            for (int output = 0; estimate.Form.Drifts && output < Outputs; output++)
            {
                drifts[output] += (1 - pole) * (spare[estimate.Layout.OwnState(output) - 1] - Predict(output));
            }

            Laguerre.Advance(pole, positions.Length, stages, spare);
            (stages, spare) = (spare, stages);
        }

        public void CopyFrom(Equation other)
        {
            other.stages.CopyTo(stages, 0);
            other.drifts.CopyTo(drifts, 0);
            other.inputs.CopyTo(inputs);
        }

        public double Predict(int output)
        {
            var coefficients = estimate.Coefficients.Row(output);
            return (hasConstant ? coefficients[0] : 0) + drifts[output] + Vectors.Dot(stages, coefficients[1..]);
        }
    }
}
