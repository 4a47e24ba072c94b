namespace MalspiGen.Critics;

/// <summary>A Q-function of the summed cost of <see cref="CostAgents"/>, and the agents whose gradients use it.</summary>
internal sealed class Critic(CriticGroup group, int member, int[] costAgents)
{
    public CriticGroup Group { get; } = group;

    /// <summary>Its position in the group.</summary>
    public int Member { get; } = member;

    public int[] CostAgents { get; set; } = costAgents;

    /// <summary>The agents with inputs whose gradients sum this critic, ascending.</summary>
    public List<int> Users { get; } = [];

    /// <summary>The positions in z of the users' inputs.</summary>
    public int[] UserInputs { get; set; } = [];

    /// <summary>The number of its first use; the others follow in the order of the users.</summary>
    public int FirstUse { get; set; }
}
