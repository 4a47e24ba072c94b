using MalspiGen.Generator.Model;

namespace MalspiGen.Generator.Planning;

/// <summary>Consecutive columns of a K_i, and the columns of a critic's slopes that belong to them.</summary>
internal readonly record struct ColumnRun(int GainColumn, int SlopeColumn, int Length);

/// <summary>Where an agent's block lies in the slopes of a critic, or of several in a row that are laid out alike.</summary>
/// <param name="Count">The number of critics.</param>
/// <param name="Stride">The distance between rows of the slopes.</param>
/// <param name="FirstRow">The row of the agent's first input.</param>
/// <param name="Runs">The columns of all that the agent observes.</param>
internal sealed record SlopeBlock(int Count, int Stride, int FirstRow, EquatableArray<ColumnRun> Runs);

/// <summary>The sizes and offsets of an agent's gradient. Agents with equal forms can share code.</summary>
/// <param name="Inputs">The rows of K_i.</param>
/// <param name="Columns">Its columns.</param>
/// <param name="Blocks">For the distinct sets of the critics in I_GD, in order.</param>
internal sealed record GradientForm(int Inputs, int Columns, EquatableArray<SlopeBlock> Blocks);

/// <summary>Evenly spaced agents.</summary>
internal readonly record struct Progression(int First, int Step, int Count);

/// <summary>One generated gradient, and the agents that it serves.</summary>
/// <param name="Form">The sizes and offsets.</param>
/// <param name="Agents">The agents.</param>
/// <param name="Critics">For the first agent, the members of its I_GD that have each distinct value set, in order.</param>
internal sealed record GradientMethod(GradientForm Form, List<Progression> Agents, List<int[]> Critics)
{
    public int FirstAgent => Agents[0].First;

    public int AgentCount => Agents.Sum(agents => agents.Count);
}
