using System.Runtime.CompilerServices;
using MalspiGen.Models;
using MalspiGen.Networks;
using MalspiGen.Numerics;

namespace MalspiGen.ModelBased.Identification;

/// <summary>Every agent's ARX equation, realized as one linear model in observer form.</summary>
/// <remarks>
/// An agent of order n gets n hidden blocks, as wide as its readings. With the pole a, and z for the signals that drive it,
/// hₖ′ = a hₖ + vₖ, where vₖ = θₖ z + (1 − a²) hₖ₊₁ − a vₖ₊₁. Its next readings are θ₀ z + (1 − a) h₁.
/// A dead time becomes further all-pass stages before the inputs, which is exact for slow signals, as Padé's approximation is.
/// After them come its loads and its last inputs, where the design has such terms.
/// </remarks>
internal sealed class ArxModel
{
    // The remembered input slips by this share of a load, as it does when a command is clipped. Without that, nothing would
    // excite a pole of the controller that one of its zeros cancels, and descent could leave it on the edge of stability.
    private const double Slip = 0.02;

    // A measured disturbance takes its step over about twenty periods. Against a sudden one, the weight on moves would leave
    // almost nothing to feed forward.
    private const double DisturbancePole = 0.95;

    private readonly DesignTerms terms;
    private readonly Action<int> realizeAgent;

    /// <param name="network">The declared network, whose memory the model gets.</param>
    /// <param name="estimates">The equations. Call <see cref="Realize()"/> whenever they have been written to.</param>
    /// <param name="costs">The stage costs.</param>
    /// <param name="sumWeights">The weights on summed errors.</param>
    /// <param name="terms">What else the design asks for.</param>
    /// <param name="correlation">How the agents' noises go together, if that is estimated.</param>
    /// <param name="costOn">Gives the means to evaluate the network that is realized.</param>
    public ArxModel(
        Network network,
        ArxEstimate[] estimates,
        CostWeights costs,
        double[]? sumWeights,
        DesignTerms terms,
        NoiseCorrelation? correlation,
        Func<Network, NetworkCost> costOn
    )
    {
        Estimates = estimates;
        this.terms = terms;
        var agents = Enumerable.Range(0, estimates.Length);
        int[] hidden = [.. agents.Select(agent => StageStates(agent) + Loads(agent) + LastInputs(agent))];
        var realized = network.WithHiddenStates(hidden);
        Linear = new(realized, costs)
        {
            SumWeights = sumWeights,
            InputPenalties = terms.Penalties,
            MoveWeights = terms.MoveWeights,
            Correlation = correlation,
        };
        var slab = new Slab(agents.Sum(agent => (long)realized.States(agent) * Sources(agent)), estimates.Length);
        foreach (int agent in agents)
        {
            Linear.NoiseRoots[agent] = slab.Take(realized.States(agent), Sources(agent));
            WriteTerms(agent);
        }

        Cost = costOn(realized);
        realizeAgent = Realize;
    }

    public ArxEstimate[] Estimates { get; }

    public LinearModel Linear { get; }

    public NetworkCost Cost { get; }

    /// <summary>The highest order of any agent.</summary>
    public int Order => Estimates.Max(estimate => estimate.Order);

    /// <summary>The model under its fitted noise alone, with no loads and no penalties.</summary>
    public LinearModel Unloaded =>
        terms is { Loads: null, Penalties: null }
            ? Linear
            : Linear with
            {
                NoiseRoots = [.. Linear.NoiseRoots.Zip(Estimates, (root, estimate) => root.LeftColumns(estimate.Layout.Outputs))],
                InputPenalties = null,
            };

    private Network Declared => Estimates[0].Layout.Drivers.Network;

    /// <summary>J; infinite if the gain does not stabilize the model.</summary>
    public double CostOf(Gain gain) => Cost.Of(Linear, gain);

    /// <summary>The same, but a sum that the gain ignores is left out.</summary>
    public double CostWithoutUnusedIntegrators(Gain gain) => Cost.Of(Linear.WithoutUnusedIntegrators(gain), gain);

    /// <summary>
    /// Whether the gain's integrators push the wrong way at rest, so that no detuning can help: det(I − A − B K) is negative.
    /// False for a network too large to tell.
    /// </summary>
    public bool PushesWrongWay(Gain gain)
    {
        if (!Linear.Network.HasIntegrators || Linear.Network.StateCount > NetworkCost.MostDenseStates)
        {
            return false;
        }

        var workspace = Cost.Pool.Workspace;
        using var scope = workspace.Scope();
        var difference = -1 * new LocalLoop(Linear, Subsystem.Everyone(Linear.Network), gain, workspace).Closed;
        difference.AddToDiagonal(1);
        return difference.ToMathNet().Determinant() < 0;
    }

    public void Realize() => Cost.Pool.ForBlocks(Estimates.Length, realizeAgent);

    private int StageStates(int agent) => Estimates[agent].Form.RealizedOrder * Declared.States(agent);

    private int Loads(int agent) => terms.Loads is not null && Declared.Integrators(agent) > 0 ? Declared.Inputs(agent) : 0;

    private int LastInputs(int agent) => terms.MoveWeights is not null ? Declared.Inputs(agent) : 0;

    /// <summary>An agent's sources of noise: one for each reading, then one for each load, and one for each slip.</summary>
    private int Sources(int agent) => Declared.States(agent) + (2 * Loads(agent));

    private int FirstLoad(int agent) => Declared.Memory(agent).Size + StageStates(agent);

    /// <summary>Writes the rows that do not depend on the fit.</summary>
    private void WriteTerms(int agent)
    {
        var root = Linear.NoiseRoots[agent];
        for (int k = 0; k < Loads(agent); k++)
        {
            double load = terms.Loads![Declared.InputOffset(agent) + k];
            root[FirstLoad(agent) + k, Declared.States(agent) + k] = load;
            if (Declared.PastInputs(agent) > 0)
            {
                root[Declared.Memory(agent).FirstPastInput + k, Declared.States(agent) + Loads(agent) + k] = Slip * load;
            }
        }

        for (int k = 0; k < LastInputs(agent); k++)
        {
            Linear.Dynamics[agent][FirstLoad(agent) + Loads(agent) + k, Linear.InputColumn(agent, agent) + k] = 1;
        }

        foreach (var (k, step) in terms.Disturbances.GetValueOrDefault(agent, []).Index())
        {
            root[k, k] = step * (1 - DisturbancePole);
            Linear.Dynamics[agent][k, Linear.StateColumn(agent, agent) + k] = DisturbancePole;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Realize(int agent)
    {
        if (terms.Disturbances.ContainsKey(agent))
        {
            return;
        }

        var estimate = Estimates[agent];
        double pole = estimate.Form.Pole;
        int own = Linear.StateColumn(agent, agent);
        estimate.NoiseRoot.CopyTo(Linear.NoiseRoots[agent]);
        for (int stage = estimate.Form.RealizedOrder; stage >= 0; stage--)
        {
            var rows = RowsOf(agent, stage);
            WriteCoefficients(agent, stage, rows);
            if (stage == estimate.Form.RealizedOrder)
            {
                continue;
            }

            // The next block's rows hold only its v so far.
            var later = RowsOf(agent, stage + 1);
            int column = own + FirstRow(agent, stage + 1);
            rows.Add(later, stage == 0 ? 0 : -pole);
            rows.Block(0, column, rows.Rows, rows.Rows).AddToDiagonal(stage == 0 ? 1 - pole : 1 - (pole * pole));
            later.Block(0, column, rows.Rows, rows.Rows).AddToDiagonal(pole);
        }
    }

    /// <summary>Where an agent's state has the hidden block of a stage, or for stage 0 its readings.</summary>
    private int FirstRow(int agent, int stage) =>
        stage == 0 ? 0 : Linear.Network.Memory(agent).Size + ((stage - 1) * Estimates[agent].Layout.Outputs);

    private Matrix RowsOf(int agent, int stage) =>
        Linear.Dynamics[agent].RowRange(FirstRow(agent, stage), Estimates[agent].Layout.Outputs);

    /// <summary>Overwrites the rows with θ z for one stage.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteCoefficients(int agent, int stage, Matrix rows)
    {
        var estimate = Estimates[agent];
        var drivers = estimate.Layout.Drivers;
        rows.Clear();
        var onInputs = rows.Block(0, rows.Columns - drivers.Inputs, rows.Rows, drivers.Inputs);
        int dead = estimate.Form.Basis.DeadStages;
        onInputs.Add(
            estimate.Coefficients.Block(0, estimate.Layout.Input(0, Math.Max(0, stage - dead)), rows.Rows, drivers.Inputs),
            stage > dead || dead == 0 ? 1 : Laguerre.ShareInAllPasses(estimate.Form.Pole, stage, dead)
        );
        foreach (int driver in drivers.Agents)
        {
            int column = Linear.StateColumn(agent, driver);
            if (stage <= estimate.Order)
            {
                int first = estimate.Layout.Count(stage - 1) + drivers.StateOffset(driver);
                var onReadings = estimate.Coefficients.Block(0, first, rows.Rows, drivers.Network.States(driver));
                onReadings.CopyTo(rows.Block(0, column, rows.Rows, onReadings.Columns));
            }

            if (Loads(driver) is > 0 and int loads)
            {
                var onLoads = onInputs.Block(0, drivers.InputOffset(driver), rows.Rows, loads);
                onLoads.CopyTo(rows.Block(0, column + FirstLoad(driver), rows.Rows, loads));
            }
        }
    }
}
