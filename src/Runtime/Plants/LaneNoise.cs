using System.Runtime.CompilerServices;
using MalspiGen.Numerics;
using MalspiGen.Sampling;

namespace MalspiGen.Plants;

/// <summary>Draws into a tile's slots the same noise that stepping would draw for their signals.</summary>
internal sealed class LaneNoise
{
    private readonly Slots slots;

    // For sequential noise, where the tile is the whole network: the slot of each signal. Otherwise null.
    private readonly int[]? slotOf;

    public LaneNoise(NoiseKind kind, Slots slots)
    {
        this.slots = slots;
        if (kind == NoiseKind.Sequential)
        {
            slotOf =
            [
                .. Enumerable.Range(0, slots.Count).Where(slot => slots.Signals[slot] >= 0).OrderBy(slot => slots.Signals[slot]),
            ];
        }
    }

    /// <summary>Fills a row for each step. There must be room to round them up to a multiple of four.</summary>
    /// <param name="seed">The seed of counted noise.</param>
    /// <param name="source">The source of sequential noise.</param>
    /// <param name="first">The first step, a multiple of four.</param>
    /// <param name="scales">The standard deviation in each slot.</param>
    /// <param name="rows">Receives the noise. Its spare lanes must hold zeros.</param>
    /// <param name="workspace">Scratch memory.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Draw(int seed, GaussianSource source, int first, ReadOnlySpan<double> scales, Matrix rows, Workspace workspace)
    {
        if (slotOf is null)
        {
            for (int step = 0; step < rows.Rows; step += CounterNoise.Steps)
            {
                CounterNoise.Draw(seed, first + step, slots.NoiseKeys, scales, rows.RowRange(step, CounterNoise.Steps));
            }

            return;
        }

        using var scope = workspace.Scope();
        var normals = workspace.Take(rows.Rows * slotOf.Length);
        source.Fill(normals);
        for (int signal = 0; signal < slotOf.Length; signal++)
        {
            double scale = scales[slotOf[signal]];
            ref double target = ref rows[0, slotOf[signal]];
            nint stride = rows.Stride;
            for (int at = signal, step = slotOf.Length; (uint)at < (uint)normals.Length; at += step)
            {
                target = scale * normals[at];
                target = ref Unsafe.Add(ref target, stride);
            }
        }
    }
}
