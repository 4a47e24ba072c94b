using MalspiGen.Networks;

namespace MalspiGen.ModelFree.Critics;

/// <summary>Critics over one set that enter the same agents' gradients, so that only the sum of their slopes matters.</summary>
internal sealed class GradientTerm
{
    public GradientTerm(int index, Critic[] critics, int[] users)
    {
        Index = index;
        Critics = critics;
        Users = users;
        var over = Group.Over;
        var network = over.Network;
        UserInputs = over.InputCoordinates(users);
        bool isClosed = Array.TrueForAll(users, user => over.Contains(network.Observed(user)));
        Seen = isClosed ? over : new(network, over.Agents.Union(users.SelectMany(network.ObservationSet)).Order());
    }

    public int Index { get; }

    public Critic[] Critics { get; }

    public CriticGroup Group => Critics[0].Group;

    /// <summary>The agents with inputs whose gradients sum this term, ascending.</summary>
    public int[] Users { get; }

    /// <summary>The positions in z of the users' inputs. The slopes have a row for each.</summary>
    public int[] UserInputs { get; }

    /// <summary>The set, and any outsider that a user observes, as under Hops. The slopes have a column for each state.</summary>
    public Subsystem Seen { get; }

    /// <summary>The row of the slopes that a user's inputs start at.</summary>
    public int RowOf(int user) => Array.BinarySearch(UserInputs, Group.Over.States + Group.Over.InputOffset(user));
}
