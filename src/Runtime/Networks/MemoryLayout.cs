namespace MalspiGen.Networks;

/// <summary>Where an agent's augmented state holds what controllers remember.</summary>
/// <remarks>
/// The order is its measured states, their past values, its past inputs and its summed errors; the newest come first.
/// </remarks>
/// <param name="States">Its measured states.</param>
/// <param name="Inputs">Its inputs.</param>
/// <param name="StateLags">The most past values of its states that any observer uses.</param>
/// <param name="InputLags">Its past inputs.</param>
/// <param name="Sums">Its summed errors.</param>
internal readonly record struct MemoryLayout(int States, int Inputs, int StateLags, int InputLags, int Sums)
{
    public int FirstPastInput => States * (1 + StateLags);

    public int FirstSum => FirstPastInput + (Inputs * InputLags);

    public int Size => FirstSum + Sums;

    /// <summary>What starts at a position, in terms that do not depend on the layout.</summary>
    public (Remembered Kind, int Lag) Describe(int start) =>
        start < FirstPastInput ? (Remembered.State, start / States)
        : start < FirstSum ? (Remembered.Input, 1 + ((start - FirstPastInput) / Inputs))
        : (Remembered.Sum, 0);
}

internal enum Remembered
{
    State,
    Input,
    Sum,
}

/// <summary>Consecutive columns of a K_i, which multiply consecutive entries of one agent's augmented state.</summary>
internal readonly record struct Tap(int Agent, int Start, int Length);
