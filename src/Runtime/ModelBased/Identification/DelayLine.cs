namespace MalspiGen.ModelBased.Identification;

/// <summary>Delays some signals by a whole number of steps, which may be 0.</summary>
internal sealed class DelayLine(int signals, int steps)
{
    private readonly double[] ring = new double[signals * steps];
    private int next;

    /// <summary>Takes the signals to have always had these values.</summary>
    public void RestAt(ReadOnlySpan<double> values)
    {
        for (int k = 0; k < ring.Length; k++)
        {
            ring[k] = values[k % signals];
        }
    }

    /// <summary>Takes in the present values, and overwrites them with the delayed ones.</summary>
    public void Exchange(Span<double> values)
    {
        for (int k = 0; steps > 0 && k < signals; k++)
        {
            (values[k], ring[next]) = (ring[next], values[k]);
            next = (next + 1) % ring.Length;
        }
    }

    public void CopyTo(DelayLine other)
    {
        ring.CopyTo(other.ring, 0);
        other.next = next;
    }
}
