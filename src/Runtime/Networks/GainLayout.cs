using MalspiGen.CompilerServices;

namespace MalspiGen.Networks;

/// <summary>What each column of each K_i multiplies, and so what each agent's state must be augmented with.</summary>
/// <remarks>
/// The columns are the observed states, the same one step ago and so on, the agent's past inputs, and its summed errors.
/// </remarks>
internal sealed class GainLayout
{
    private readonly Tap[] taps;
    private readonly int[] firstTaps;

    /// <param name="tables">The declaration.</param>
    /// <param name="observation">Each agent's I_O.</param>
    /// <param name="least">The fewest past states and past inputs to give every controller, whatever is declared.</param>
    public GainLayout(ScenarioTables tables, SetTable observation, (int States, int Inputs) least)
    {
        int agents = tables.States.Length;
        PastStates = Used(tables.PastStates, tables.Inputs, least.States);
        int[] pastInputs = Used(tables.PastInputs, tables.Inputs, least.Inputs);
        int[] sums = Used(tables.Integrators, tables.Inputs, least: 0);
        var stateLags = new int[agents];
        for (int agent = 0; agent < agents; agent++)
        {
            foreach (int seen in observation[agent])
            {
                stateLags[seen] = Math.Max(stateLags[seen], PastStates[agent]);
            }
        }

        Memories =
        [
            .. tables.States.Select((size, i) => new MemoryLayout(size, tables.Inputs[i], stateLags[i], pastInputs[i], sums[i])),
        ];
        List<Tap> all = [];
        firstTaps = new int[agents + 1];
        Columns = new int[agents];
        for (int agent = 0; agent < agents; agent++)
        {
            AddTaps(agent, observation[agent], all);
            firstTaps[agent + 1] = all.Count;
            for (int tap = firstTaps[agent]; tap < all.Count; tap++)
            {
                Columns[agent] += all[tap].Length;
            }
        }

        taps = [.. all];
    }

    public int[] PastStates { get; }

    public MemoryLayout[] Memories { get; }

    /// <summary>The width of each K_i.</summary>
    public int[] Columns { get; }

    public ReadOnlySpan<Tap> TapsOf(int agent) => taps.AsSpan(firstTaps[agent]..firstTaps[agent + 1]);

    // An agent without inputs has no controller, and so no memory.
    private static int[] Used(int[] declared, int[] inputs, int least) =>
        [.. inputs.Select((count, agent) => count > 0 ? Math.Max(least, declared.ElementAtOrDefault(agent)) : 0)];

    private void AddTaps(int agent, ReadOnlySpan<int> observed, List<Tap> all)
    {
        for (int lag = 0; lag <= PastStates[agent]; lag++)
        {
            foreach (int seen in observed)
            {
                all.Add(new(seen, lag * Memories[seen].States, Memories[seen].States));
            }
        }

        var own = Memories[agent];
        for (int lag = 0; lag < own.InputLags; lag++)
        {
            all.Add(new(agent, own.FirstPastInput + (lag * own.Inputs), own.Inputs));
        }

        if (own.Sums > 0)
        {
            all.Add(new(agent, own.FirstSum, own.Sums));
        }
    }
}
