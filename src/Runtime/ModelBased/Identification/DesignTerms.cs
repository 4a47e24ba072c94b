namespace MalspiGen.ModelBased.Identification;

/// <summary>What a design asks of a controller, beyond the least stage cost under the fitted noise.</summary>
/// <remarks>
/// An error's response to a step is its sum's response to an impulse, and the moves of an input after a step are its values
/// after an impulse. So white noise on an input, with the usual weights on sums and inputs, costs as much as the squared errors
/// and moves after a step of the load there. A controller that cancels its own integrator pays for that without bound.
/// </remarks>
internal sealed record DesignTerms
{
    /// <summary>For each input of an agent with integrators, the step of load to design against; null for none.</summary>
    public double[]? Loads { get; init; }

    /// <summary>For each agent that is a measured disturbance, its readings' steps, which replace its fitted equation.</summary>
    public IReadOnlyDictionary<int, double[]> Disturbances { get; init; } = new Dictionary<int, double[]>();

    /// <summary>For each input, the weight on the square of its change in one step; null for none.</summary>
    public double[]? MoveWeights { get; init; }

    /// <summary>For each input, the further weight that keeps the peak sensitivity within its limit; null for none.</summary>
    public double[]? Penalties { get; init; }

    /// <summary>The largest peak sensitivity Ms that a controller may have on the model; null for no limit.</summary>
    public double? MaxSensitivity { get; init; }
}
