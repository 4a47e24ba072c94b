using MalspiGen.Extending;
using MalspiGen.Models;
using MalspiGen.Networks;
using MalspiGen.Numerics;

namespace MalspiGen.Analysis;

/// <summary>
/// How far one iteration's estimates lie from the plant's own values. Each is null where there is no such pair.
/// </summary>
/// <param name="QError">The mean over the critics of ‖estimate − Q‖ / ‖Q‖, in Frobenius norm.</param>
/// <param name="GradientAngle">The angle between the estimated gradient and the true one, in degrees.</param>
internal sealed record TraceAccuracy(double? QError, double? GradientAngle)
{
    // A true Q takes the cube of its states. Under Hops those are the whole network's.
    private const int MostStates = 200;

    public static TraceAccuracy Of(IterationTrace trace, Plant plant, NetworkCost cost)
    {
        var exact = new CostGradient(plant.Model.Network);
        if (!cost.TryDifferentiate(plant.Model, trace.Gain, exact))
        {
            return new(null, null);
        }

        var errors = plant.ShowsItsState ? trace.Critics.Select(critic => ErrorOf(critic, trace.Gain, plant)) : [];
        return new(errors.Average(), trace.Gradient is { } gradient ? Angle(gradient.Values, exact.Gradient.Values) : null);
    }

    private static double? ErrorOf(CriticTrace critic, Gain gain, Plant plant)
    {
        var network = plant.Network.Augmented;
        var over = network.IsApproximate ? Subsystem.Everyone(network) : new Subsystem(network, critic.Over);
        if (over.States > MostStates)
        {
            return null;
        }

        var truth = ExactAnalysis.Q(plant, gain, over, [.. critic.CostAgents]);
        int[] kept = over.Coordinates(critic.Over);
        double[] right = [.. kept.SelectMany(row => kept.Select(column => truth[row, column]))];
        double[] error = [.. critic.Q.SelectMany(row => row)];
        Vectors.AddScaled(error, -1, right);
        return Vectors.Dot(right, right) is > 0 and var size ? Math.Sqrt(Vectors.Dot(error, error) / size) : null;
    }

    private static double? Angle(double[] first, double[] second)
    {
        double cosine =
            Vectors.Dot(first, second) / Math.Sqrt(Vectors.Dot(first, first)) / Math.Sqrt(Vectors.Dot(second, second));
        return double.IsFinite(cosine) ? double.RadiansToDegrees(Math.Acos(Math.Clamp(cosine, -1, 1))) : null;
    }
}
