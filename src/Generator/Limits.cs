namespace MalspiGen.Generator;

/// <summary>How large a declaration may be. docs/declaring.md lists these.</summary>
internal static class Limits
{
    public const int Agents = 100_000;

    /// <summary>The states or inputs of one agent.</summary>
    public const int AgentSize = 1000;

    /// <summary>The past states or past inputs of one controller.</summary>
    public const int PastValues = 100;

    /// <summary>The members of all six kinds of set together. The largest grid fits, with one hop.</summary>
    public const int SetEntries = 4_000_000;

    /// <summary>The free entries of a gain.</summary>
    public const int GainEntries = 500_000_000;

    /// <summary>The largest z that gets a kernel. Beyond it, a usual rollout has fewer samples than z has features.</summary>
    public const int KernelSize = 32;

    /// <summary>The kernels of one scenario, each of which takes time to compile.</summary>
    public const int Kernels = 48;

    /// <summary>
    /// Up to this size every agent has code of its own, so that a change to one agent is a change to that code.
    /// </summary>
    public const int ListedAgents = 100;

    /// <summary>The statements of one scenario's generated gradients.</summary>
    public const int GradientLines = 2000;

    /// <summary>The most states that a critic may span for the gradients that sum it to be generated.</summary>
    public const int GradientStates = 128;

    /// <summary>The features of an indirect critic above which Hops is suggested.</summary>
    public const int AdvisedFeatures = 1000;
}
