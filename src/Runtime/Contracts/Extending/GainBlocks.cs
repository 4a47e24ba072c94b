namespace MalspiGen.Extending;

/// <summary>
/// Numbers in the layout of a <see cref="Gain"/> that can be changed: a gain that is being learned, or its gradient.
/// </summary>
public sealed class GainBlocks
{
    /// <summary>Copies a gain. For zeros, pass <c>new Gain(network)</c>.</summary>
    public GainBlocks(Gain gain)
    {
        ArgumentNullException.ThrowIfNull(gain);
        Gain = gain.Clone();
    }

    internal Gain Gain { get; }

    /// <summary>An agent's block, row by row, with a row for each of its inputs.</summary>
    public Span<double> this[int agent] => Gain.Block(agent);

    /// <summary>Overwrites every block of another.</summary>
    public void CopyTo(GainBlocks target)
    {
        ArgumentNullException.ThrowIfNull(target);
        Gain.CopyTo(target.Gain);
    }
}
