using System.Runtime.CompilerServices;
using MalspiGen.Models;
using MalspiGen.Networks;
using MalspiGen.Numerics;
using MalspiGen.Sampling;

namespace MalspiGen.Identification;

/// <summary>Least squares for one agent's rows of A and B, and its noise, from the second moments of all samples so far.</summary>
internal sealed class DynamicsFit
{
    /// <summary>A regressor that the others explain but for this share carries only rounding.</summary>
    public const double SmallestShare = 1e-13;

    // A noiseless state is given this share of its own power as noise, so that costs can still be compared.
    private const double QuietestNoise = 1e-10;
    private const int Batch = 512;

    private readonly int agent;
    private readonly Subsystem drivers;
    private readonly Matrix gram;
    private readonly double[] evidence;
    private long count;

    public DynamicsFit(Network network, int agent)
    {
        (this.agent, drivers) = (agent, new Subsystem(network, network.StateSet(agent)));
        gram = new Matrix(drivers.Size + network.States(agent), drivers.Size + network.States(agent));
        evidence = new double[drivers.Inputs];
    }

    /// <summary>The fewest samples that a fit is attempted with.</summary>
    public int SamplesNeeded => (2 * drivers.Size) + 8;

    private Network Network => drivers.Network;

    /// <summary>The mean square of one of the agent's own states.</summary>
    public double StatePower(int state) => Power(drivers.StateOffset(agent) + state);

    /// <summary>The mean square of one of the agent's own inputs.</summary>
    public double InputPower(int input) => Power(drivers.States + drivers.InputOffset(agent) + input);

    /// <summary>How plainly a driver's inputs move this agent: the sum of their squared t statistics, less what chance would give.</summary>
    public double EvidenceOf(int driver)
    {
        double sum = 0;
        foreach (double value in evidence.AsSpan(drivers.InputOffset(driver), Network.Inputs(driver)))
        {
            sum += value;
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(Rollout rollout, Workspace workspace)
    {
        for (int first = 0; first < rollout.Count; first += Batch)
        {
            using var scope = workspace.Scope();
            int length = Math.Min(Batch, rollout.Count - first),
                own = Network.States(agent);

            // Zeros up to a whole vector spare the product its slow edge.
            var padded = workspace.Take(gram.Rows, (length + 7) & ~7);
            var signals = padded.LeftColumns(length);
            padded.Block(0, length, padded.Rows, padded.Columns - length).Clear();
            drivers.GatherSignals(rollout.States, rollout.Inputs, first, signals);
            rollout.NextStates.Block(Network.StateOffset(agent), first, own, length).CopyTo(signals.RowRange(drivers.Size, own));
            Products.MultiplyTransposeAddUpper(padded, padded, gram);
        }

        count += rollout.Count;
    }

    /// <summary>Writes the fit into a model; false if the samples are too few or dependent.</summary>
    /// <param name="model">Receives the agent's dynamics and noise.</param>
    /// <param name="workspace">Scratch memory.</param>
    /// <param name="doubt">If given, draws coefficients that the data also allows, in place of the best ones.</param>
    /// <param name="inflation">How many times the standard errors such a draw uses.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryFit(LinearModel model, Workspace workspace, GaussianSource? doubt = null, double inflation = 0)
    {
        using var scope = workspace.Scope();
        int size = drivers.Size,
            own = Network.States(agent);
        var factor = workspace.Copy(gram.RowRange(0, size));
        if (count < SamplesNeeded || !Cholesky.TryFactor(factor, SmallestShare))
        {
            return false;
        }

        // Row p of this block is what regressor p explains of each next state, beyond the regressors before it.
        var explained = workspace.Copy(factor.Block(0, size, size, own));
        evidence.AsSpan().Clear();
        for (int state = 0; state < own; state++)
        {
            double total = gram[size + state, size + state],
                residual = total;
            for (int p = 0; p < size; p++)
            {
                residual -= explained[p, state] * explained[p, state];
            }

            double variance = Math.Max(Math.Max(residual, QuietestNoise * total) / (count - size), 1e-200);
            model.Variances[Network.StateOffset(agent) + state] = variance;
            for (int input = 0; input < evidence.Length; input++)
            {
                evidence[input] +=
                    (explained[drivers.States + input, state] * explained[drivers.States + input, state] / variance) - 1;
            }

            for (int p = 0; doubt is not null && p < size; p++)
            {
                explained[p, state] += inflation * Math.Sqrt(variance) * doubt.Next();
            }
        }

        Cholesky.SolveUpper(factor, explained);
        explained.TransposeTo(model.Dynamics[agent]);
        return true;
    }

    private double Power(int regressor) => gram[regressor, regressor] / count;
}
