using System.Runtime.CompilerServices;
using MalspiGen.Models;
using MalspiGen.Networks;
using MalspiGen.Numerics;

namespace MalspiGen.Identification;

/// <summary>Every agent's ARX equation, realized as one linear model in observer form.</summary>
/// <remarks>An agent of order k gets k hidden blocks. Block l holds what lags l and beyond will add to its readings.</remarks>
internal sealed class ArxModel
{
    private readonly Action<int> realizeAgent;

    /// <param name="network">The declared network, whose memory the model gets.</param>
    /// <param name="estimates">The equations. Call <see cref="Realize()"/> whenever they have been written to.</param>
    /// <param name="costs">The stage costs.</param>
    /// <param name="sumWeights">The weights on summed errors.</param>
    /// <param name="correlation">How the agents' noises go together, if that is estimated.</param>
    /// <param name="costOn">Gives the means to evaluate the network that is realized.</param>
    public ArxModel(
        Network network,
        ArxEstimate[] estimates,
        CostWeights costs,
        double[]? sumWeights,
        NoiseCorrelation? correlation,
        Func<Network, NetworkCost> costOn
    )
    {
        Estimates = estimates;
        var realized = network.WithHiddenStates([.. estimates.Select(estimate => estimate.Order * estimate.Layout.Outputs)]);
        Linear = new(realized, costs) { SumWeights = sumWeights, Correlation = correlation };
        var slab = new Slab(
            estimates.Select((_, agent) => (long)realized.States(agent) * network.States(agent)).Sum(),
            estimates.Length
        );
        for (int agent = 0; agent < estimates.Length; agent++)
        {
            Linear.NoiseRoots[agent] = slab.Take(realized.States(agent), network.States(agent));
        }

        Cost = costOn(realized);
        realizeAgent = Realize;
    }

    public ArxEstimate[] Estimates { get; }

    public LinearModel Linear { get; }

    public NetworkCost Cost { get; }

    /// <summary>The highest order of any agent.</summary>
    public int Order => Estimates.Max(estimate => estimate.Order);

    /// <summary>J; infinite if the gain does not stabilize the model.</summary>
    public double CostOf(Gain gain) => Cost.Of(Linear, gain);

    /// <summary>The same, but a sum that the gain ignores is left out.</summary>
    public double CostWithoutIdleSums(Gain gain) => Cost.Of(Linear.WithoutIdleSums(gain), gain);

    public void Realize() => Cost.Pool.ForBlocks(Estimates.Length, realizeAgent);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Realize(int agent)
    {
        var estimate = Estimates[agent];
        var drivers = estimate.Layout.Drivers;
        int outputs = estimate.Layout.Outputs;
        int hidden = Linear.Network.Memory(agent).Size;
        estimate.NoiseRoot.CopyTo(Linear.NoiseRoots[agent]);
        for (int lag = 0; lag <= estimate.Order; lag++)
        {
            var rows = Linear.Dynamics[agent].RowRange(lag == 0 ? 0 : hidden + ((lag - 1) * outputs), outputs);
            var block = estimate.Coefficients.Block(0, estimate.Layout.Count(lag - 1), outputs, drivers.Size);
            foreach (int driver in drivers.Agents)
            {
                var onReadings = block.Block(0, drivers.StateOffset(driver), outputs, drivers.Network.States(driver));
                onReadings.CopyTo(rows.Block(0, Linear.StateColumn(agent, driver), outputs, onReadings.Columns));
            }

            var onInputs = block.Block(0, drivers.States, outputs, drivers.Inputs);
            onInputs.CopyTo(rows.Block(0, rows.Columns - drivers.Inputs, outputs, drivers.Inputs));
            for (int output = 0; output < outputs && lag < estimate.Order; output++)
            {
                rows[output, Linear.StateColumn(agent, agent) + hidden + (lag * outputs) + output] = 1;
            }
        }
    }
}
