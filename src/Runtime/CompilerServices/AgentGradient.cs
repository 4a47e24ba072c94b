using System.ComponentModel;

namespace MalspiGen.CompilerServices;

/// <summary>Adds an agent's blocks of its critics' slopes to its gradient. For generated code only.</summary>
/// <param name="critics">The slopes.</param>
/// <param name="gradient">The rows of the gradient with respect to K_i, end to end.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public delegate void GradientCode(CriticSlopes critics, Span<double> gradient);

/// <summary>The generated gradient of one agent, or of evenly spaced agents. For generated code only.</summary>
/// <param name="code">The code.</param>
/// <param name="first">The first agent.</param>
/// <param name="step">The distance to the next.</param>
/// <param name="count">The number of agents.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class AgentGradient(GradientCode code, int first, int step = 1, int count = 1)
{
    /// <summary>Enters the code in a table by agent.</summary>
    internal void Bind(GradientCode?[] table)
    {
        for (int k = 0; k < count; k++)
        {
            table[first + (k * step)] = code;
        }
    }
}

/// <summary>The slopes 2 J Q [I; K] Σ of the critics in one agent's I_GD. For generated code only.</summary>
/// <remarks>
/// Critics over one set are summed, and count as one. The slopes have a row for each input of the set, and a column for each
/// state of the set and of any outsider that a member with inputs observes. Rows are padded as <see cref="ICriticCode"/> says.
/// </remarks>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly ref struct CriticSlopes
{
    private readonly ReadOnlySpan<double> values;
    private readonly ReadOnlySpan<int> starts;
    private readonly ReadOnlySpan<int> critics;

    internal CriticSlopes(ReadOnlySpan<double> values, ReadOnlySpan<int> starts, ReadOnlySpan<int> critics)
    {
        this.values = values;
        this.starts = starts;
        this.critics = critics;
    }

    /// <summary>One critic's slopes, by the order in which its set first appears in I_GD.</summary>
    public ReadOnlySpan<double> this[int position] => values[starts[critics[position]]..starts[critics[position] + 1]];
}
