namespace MalspiGen.ModelFree.Critics;

/// <summary>A Q-function of the summed cost of <see cref="CostAgents"/>.</summary>
internal sealed class Critic(CriticGroup group, int member, List<int> costAgents)
{
    public CriticGroup Group { get; } = group;

    /// <summary>Its position in the group.</summary>
    public int Member { get; } = member;

    public List<int> CostAgents { get; } = costAgents;
}
