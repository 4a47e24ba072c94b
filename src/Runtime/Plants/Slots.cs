using MalspiGen.Numerics;

namespace MalspiGen.Plants;

/// <summary>Which of the network's states, inputs or costs each of a tile's slots holds.</summary>
/// <param name="signals">The signal in each slot; −1 in a spare lane.</param>
/// <param name="first">The first signal that the tile owns.</param>
/// <param name="end">The signal after its last.</param>
internal sealed class Slots(int[] signals, int first, int end)
{
    public int Count => signals.Length;

    /// <summary>The signal in each slot; −1 in a spare lane.</summary>
    public int[] Signals => signals;

    /// <summary>The same, with −1 for a ghost's too.</summary>
    public int[] Owned { get; } = Array.ConvertAll(signals, signal => signal >= first && signal < end ? signal : -1);

    /// <summary>1 in each slot that the tile owns, and else 0. It is padded to whole vectors.</summary>
    public double[] Mask { get; } = [.. signals.Select(signal => signal >= first && signal < end ? 1.0 : 0), .. new double[8]];

    public ulong[] NoiseKeys { get; } = CounterNoise.KeysOf(signals);

    /// <summary>Writes each slot's value, from those of the network's signals. Spare lanes are left as they are.</summary>
    public void Gather(ReadOnlySpan<double> values, Span<double> target)
    {
        for (int slot = 0; slot < signals.Length; slot++)
        {
            if (signals[slot] >= 0)
            {
                target[slot] = values[signals[slot]];
            }
        }
    }

    /// <summary>
    /// Writes the owned slots' rows, one for each step, as columns of the network's signals from some sample on.
    /// </summary>
    public void Store(Matrix bySlot, Matrix bySignal, int sample) =>
        Transposition.Write(bySlot, bySignal.Block(0, sample, bySignal.Rows, bySlot.Rows), Owned);
}
