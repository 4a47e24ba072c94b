using System.Runtime.CompilerServices;
using MalspiGen.Networks;
using MalspiGen.Numerics;
using MalspiGen.Sampling;

namespace MalspiGen.ModelBased.Identification;

/// <summary>
/// A rollout's readings and inputs, measured from the fit's fixed origin although the operating point may have moved.
/// </summary>
/// <param name="Rollout">The samples.</param>
/// <param name="StateShifts">Each target less its origin; null when nothing has moved.</param>
/// <param name="InputShifts">Each trim less its origin, likewise.</param>
internal readonly record struct ShiftedSamples(Rollout Rollout, double[]? StateShifts, double[]? InputShifts)
{
    /// <summary>
    /// Copies the readings and then the inputs of a set of the declared network, from sample <paramref name="first"/> on.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Gather(Subsystem over, int first, Matrix target)
    {
        foreach (int agent in over.Agents)
        {
            GatherReadings(Rollout.States, agent, first, target.RowRange(over.StateOffset(agent), over.Network.States(agent)));
            var inputs = target.RowRange(over.States + over.InputOffset(agent), over.Network.Inputs(agent));
            int top = over.Network.InputOffset(agent);
            Rollout.Inputs.Block(top, first, inputs.Rows, inputs.Columns).CopyTo(inputs);
            Shift(inputs, InputShifts, top);
        }
    }

    /// <summary>
    /// Writes an agent's regressors up to an order, and then its next readings. Samples without enough past become zeros.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void GatherRegression(Regressors layout, int order, int first, Matrix rows)
    {
        rows.Row(0).Fill(1);
        for (int lag = 0; lag <= order; lag++)
        {
            Gather(layout.Drivers, first - lag, rows.RowRange(layout.Count(lag - 1), layout.Drivers.Size));
        }

        GatherReadings(Rollout.NextStates, layout.Agent, first, rows.RowRange(layout.Count(order), layout.Outputs));
        var ages = Rollout.Ages.Slice(first, rows.Columns);
        for (int t = 0; order > 0 && t < ages.Length; t++)
        {
            if (ages[t] < order)
            {
                rows.Block(0, t, rows.Rows, 1).Clear();
            }
        }
    }

    /// <summary>Writes the trims of a set's inputs.</summary>
    public void WriteTrims(Subsystem over, Span<double> trims)
    {
        foreach (int agent in over.Agents)
        {
            for (int k = 0; k < over.Network.Inputs(agent); k++)
            {
                trims[over.InputOffset(agent) + k] = InputShifts?[over.Network.InputOffset(agent) + k] ?? 0;
            }
        }
    }

    private static void Shift(Matrix rows, double[]? shifts, int top)
    {
        for (int row = 0; shifts is not null && row < rows.Rows; row++)
        {
            foreach (ref double entry in rows.Row(row))
            {
                entry += shifts[top + row];
            }
        }
    }

    private void GatherReadings(Matrix source, int agent, int first, Matrix target)
    {
        source.Block(Rollout.Network.StateOffset(agent), first, target.Rows, target.Columns).CopyTo(target);
        Shift(target, StateShifts, Rollout.Network.Declared.StateOffset(agent));
    }
}
