namespace MalspiGen;

/// <summary>Makes a partial class a <see cref="Scenario"/>, whose sets and kernels are generated at compile time.</summary>
/// <param name="agents">The number of agents, which are numbered from 0.</param>
/// <param name="states">Each agent's number of states, unless <see cref="AgentAttribute"/> says otherwise.</param>
/// <param name="inputs">Each agent's number of inputs, likewise. May be 0.</param>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class ScenarioAttribute(int agents, int states, int inputs) : Attribute
{
    /// <summary>The number of agents.</summary>
    public int Agents { get; } = agents;

    /// <summary>The usual number of states.</summary>
    public int States { get; } = states;

    /// <summary>The usual number of inputs.</summary>
    public int Inputs { get; } = inputs;

    /// <summary>Cuts the paths that make up I_Q at κ edges, at least 1. An approximation: leave it out for exact sets.</summary>
    public int Hops { get; set; }

    /// <summary>Each controller also uses this many past values of every state that it observes.</summary>
    public int PastStates { get; set; }

    /// <summary>Each controller also uses this many of its own past inputs, as they were applied.</summary>
    public int PastInputs { get; set; }

    /// <summary>Each controller also sums the errors of this many of its first states, to hold them on their targets.</summary>
    public int Integrators { get; set; }
}

/// <summary>Gives one agent a size or a memory of its own.</summary>
/// <param name="index">The agent.</param>
[AttributeUsage(AttributeTargets.Class, AllowMultiple = true)]
public sealed class AgentAttribute(int index) : Attribute
{
    /// <summary>The agent.</summary>
    public int Index { get; } = index;

    /// <summary>Its number of states; the scenario's if left out.</summary>
    public int States { get; set; }

    /// <summary>Its number of inputs, which may be 0; the scenario's if left out.</summary>
    public int Inputs { get; set; }

    /// <summary>The past values that its controller uses of every observed state; the scenario's if left out.</summary>
    public int PastStates { get; set; }

    /// <summary>The past inputs of its own that its controller uses; the scenario's if left out.</summary>
    public int PastInputs { get; set; }

    /// <summary>How many of its first states have their errors summed; the scenario's if left out.</summary>
    public int Integrators { get; set; }
}

/// <summary>Adds the edges of a standard shape over all the agents.</summary>
/// <param name="coupling">The graphs to add them to.</param>
/// <param name="shape">The shape.</param>
[AttributeUsage(AttributeTargets.Class, AllowMultiple = true)]
public sealed class TopologyAttribute(Coupling coupling, Shape shape) : Attribute
{
    /// <summary>The graphs that get the edges.</summary>
    public Coupling Coupling { get; } = coupling;

    /// <summary>The shape.</summary>
    public Shape Shape { get; } = shape;

    /// <summary>Which way the shape's edges point.</summary>
    public Direction Direction { get; set; }

    /// <summary>The agents in each row of a <see cref="Shape.Grid"/>. A square grid may leave it out.</summary>
    public int Columns { get; set; }

    /// <summary>The children of each agent in a <see cref="Shape.Tree"/>; 2 if left out.</summary>
    public int Branching { get; set; }
}

/// <summary>Adds one edge, which puts <paramref name="from"/> in the set of <paramref name="to"/>.</summary>
/// <param name="coupling">The graphs to add it to.</param>
/// <param name="from">The agent that has the effect.</param>
/// <param name="to">The agent whose dynamics, observations or cost it enters.</param>
[AttributeUsage(AttributeTargets.Class, AllowMultiple = true)]
public sealed class EdgeAttribute(Coupling coupling, int from, int to) : Attribute
{
    /// <summary>The graphs that get the edge.</summary>
    public Coupling Coupling { get; } = coupling;

    /// <summary>The agent that has the effect.</summary>
    public int From { get; } = from;

    /// <summary>The agent affected.</summary>
    public int To { get; } = to;

    /// <summary>Which way the edge points.</summary>
    public Direction Direction { get; set; }
}

/// <summary>Adds the edges in a file: a table with one "from to" pair a line, GraphML, or Graphviz's DOT.</summary>
/// <param name="coupling">The graphs to add them to.</param>
/// <param name="file">The name, or the end of the path, of one of the project's <c>AdditionalFiles</c>.</param>
[AttributeUsage(AttributeTargets.Class, AllowMultiple = true)]
public sealed class EdgeListAttribute(Coupling coupling, string file) : Attribute
{
    /// <summary>The graphs that get the edges.</summary>
    public Coupling Coupling { get; } = coupling;

    /// <summary>The additional file.</summary>
    public string File { get; } = file;

    /// <summary>Which way the edges point. A table of undirected edges needs <see cref="Direction.Both"/>.</summary>
    public Direction Direction { get; set; }

    /// <summary>The number that the file gives to agent 0; 0 if left out.</summary>
    public int FirstAgent { get; set; }
}
