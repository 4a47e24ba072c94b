namespace MalspiGen.Networks;

/// <summary>The one realization of what controllers remember: where it lies, and how it moves in a step.</summary>
/// <remarks>
/// The order is the measured states, their past values, the past inputs and the summed errors; the newest come first. It serves
/// an agent's augmented state, and also the columns of its K_i, whose states are all that it observes.
/// </remarks>
/// <param name="States">Its measured states.</param>
/// <param name="Inputs">Its inputs.</param>
/// <param name="StateLags">The most past values of its states that any observer uses.</param>
/// <param name="InputLags">Its past inputs.</param>
/// <param name="Sums">Its summed errors.</param>
internal readonly record struct MemoryLayout(int States, int Inputs, int StateLags, int InputLags, int Sums)
{
    /// <summary>Where the states that are summed start.</summary>
    public int FirstSummed { get; init; }

    public int FirstPastInput => States * (1 + StateLags);

    public int FirstSum => FirstPastInput + (Inputs * InputLags);

    public int Size => FirstSum + Sums;

    /// <summary>
    /// What a remembered entry becomes in a step, or for a sum what is added to it. From <see cref="Size"/> on are the inputs.
    /// </summary>
    public int SourceOf(int entry) =>
        entry < FirstPastInput ? entry - States
        : entry >= FirstSum ? FirstSummed + entry - FirstSum
        : entry - FirstPastInput < Inputs ? Size + entry - FirstPastInput
        : entry - Inputs;

    /// <summary>Takes the memory a step on, given the inputs that were applied. The measured states stay.</summary>
    public void Advance(Span<double> values, ReadOnlySpan<double> inputs)
    {
        // Every source lies before its entry, so going backward reads it before it changes.
        for (int entry = Size - 1; entry >= States; entry--)
        {
            int source = SourceOf(entry);
            double value = source < Size ? values[source] : inputs[source - Size];
            values[entry] = entry < FirstSum ? value : values[entry] + value;
        }
    }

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
