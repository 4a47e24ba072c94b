using MalspiGen.ModelBased.Identification;

namespace MalspiGen.ModelBased.Survey;

/// <summary>Chooses the steps to design against, and weighs the inputs' moves.</summary>
internal static class DesignChoices
{
    /// <param name="fitted">The data.</param>
    /// <param name="inputs">The inputs' signals; none if there are no signals.</param>
    public static DesignTerms Terms(FittedModel fitted, InputSignal[] inputs)
    {
        var terms = new DesignTerms
        {
            MoveWeights = Array.Exists(inputs, input => input.MoveTolerance is not null)
                ? [.. inputs.Select(input => 1 / (input.MoveTolerance * input.MoveTolerance) ?? 0)]
                : null,
        };
        return fitted.Network.HasIntegrators && fitted.IsComplete
            ? terms with { Loads = Loads(fitted, inputs), Disturbances = Disturbances(fitted) }
            : terms;
    }

    /// <summary>An input's load is its tolerance, or else its standard deviation in the data.</summary>
    private static double[] Loads(FittedModel fitted, InputSignal[] inputs)
    {
        var network = fitted.Network;
        return
        [
            .. from agent in Enumerable.Range(0, network.AgentCount)
            from k in Enumerable.Range(0, network.Inputs(agent))
            let signal = inputs.ElementAtOrDefault(network.InputOffset(agent) + k)
            select signal?.Tolerance ?? Math.Sqrt(fitted.InputVariance(agent, k)),
        ];
    }

    /// <summary>A measured disturbance has no input, no driver and no cost. It steps by its standard deviation.</summary>
    private static Dictionary<int, double[]> Disturbances(FittedModel fitted)
    {
        var network = fitted.Network;
        double[] weights = fitted.Best.Linear.Costs.StateWeights();
        return Enumerable
            .Range(0, network.AgentCount)
            .Where(agent => network.Inputs(agent) == 0 && network.StateSet(agent).Count == 1)
            .Where(agent => network.StateIndices([agent]).All(state => weights[state] == 0))
            .ToDictionary(agent => agent, Steps);

        double[] Steps(int agent) =>
            [.. Enumerable.Range(0, network.States(agent)).Select(k => Math.Sqrt(fitted.StateVariance(agent, k)))];
    }
}
