using MalspiGen.Networks;

namespace MalspiGen.ModelBased.Identification;

/// <summary>
/// The layout of one agent's ARX regression: a constant, a block for each stage from 0, and then its next readings.
/// </summary>
/// <remarks>A block holds the readings of the agent's state set, and then their inputs. Order k uses stages 0 to k.</remarks>
internal sealed class Regressors(Network network, int agent)
{
    public int Agent => agent;

    public Subsystem Drivers { get; } = new(network, network.StateSet(agent));

    public int Outputs => network.States(agent);

    /// <summary>The number of regressors at an order, which is also where the next stage's block starts.</summary>
    public int Count(int order) => 1 + ((order + 1) * Drivers.Size);

    /// <summary>The fewest samples that a fit is attempted with.</summary>
    public int SamplesNeeded(int order) => (2 * (order + 1) * Drivers.Size) + 8;

    /// <summary>The position of one of the agent's own readings at a stage.</summary>
    public int OwnState(int state, int stage = 0) => Count(stage - 1) + Drivers.StateOffset(agent) + state;

    /// <summary>The position of an input, counted among those of the state set, at a stage.</summary>
    public int Input(int input, int stage = 0) => Count(stage - 1) + Drivers.States + input;
}
