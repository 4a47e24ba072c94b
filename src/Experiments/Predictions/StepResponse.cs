using MalspiGen.ModelBased.Identification;

namespace MalspiGen.Experiments.Predictions;

/// <summary>A change that comes at step 0 and stays.</summary>
/// <param name="Position">In a point of all states and then all inputs: a state's target moves, or an input gets a load.</param>
/// <param name="Size">In that signal's units.</param>
internal sealed record StepChange(int Position, double Size);

/// <summary>What a controller does on the fitted model, from rest on its targets.</summary>
internal static class StepResponse
{
    private const int FewestSteps = 20;
    private const int FewestSimulated = 100;
    private const int MostSimulated = 5000;

    private const double MostWork = 3e7;

    // A signal has settled once it stays this near to its last value, as a share of its furthest from it.
    private const double SettlingBand = 0.05;

    // A loop that has moved a signal this far is unstable, and its arithmetic would soon overflow.
    private const double Runaway = 1e50;

    /// <summary>For each step, the readings and commands at some positions. An unstable response may end early.</summary>
    public static List<double[]> Of(FittedModel fitted, Controller controller, StepChange change, int[] positions)
    {
        int states = fitted.Network.StateCount;
        double[] point = [.. controller.Point.Targets, .. controller.Point.Trims];
        var simulator = ArxSimulator.RestingAt(fitted.Best, [.. point]);
        var applied = new double[fitted.Network.InputCount];
        bool isLoad = change.Position >= states;
        if (!isLoad)
        {
            controller.Targets[change.Position] += change.Size;
        }

        double work = ArxSimulator.Work(fitted.Best) + fitted.Network.GainCount;
        List<double[]> response = [];
        while (response.Count < Math.Clamp(MostWork / work, FewestSimulated, MostSimulated))
        {
            var readings = point.AsSpan(0, states);
            controller.Step(readings, point.AsSpan(states));
            if (!(Numerics.Vectors.MaxAbs(point) < Runaway))
            {
                break;
            }

            response.Add([.. positions.Select(position => point[position])]);
            point.AsSpan(states).CopyTo(applied);
            if (isLoad)
            {
                applied[change.Position - states] += change.Size;
            }

            simulator.Push(readings, applied);
            simulator.Predict(readings);
        }

        return response;
    }

    /// <summary>Enough steps to see a response settle, and a little more.</summary>
    /// <param name="response">Its values at each step.</param>
    /// <param name="signal">The one to judge by.</param>
    public static int StepsToShow(List<double[]> response, int signal)
    {
        double furthest = response.Select(values => Math.Abs(values[signal] - response[^1][signal])).Append(0).Max();
        int settling = response.FindLastIndex(values =>
            Math.Abs(values[signal] - response[^1][signal]) > SettlingBand * furthest
        );
        return Math.Max(FewestSteps, 3 * settling / 2);
    }
}
