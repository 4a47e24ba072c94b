using System.ComponentModel;
using MalspiGen.CompilerServices;

namespace MalspiGen;

/// <summary>A network with its generated kernels. Mark a partial class with <c>[Scenario]</c> to get one.</summary>
public abstract class Scenario
{
    private readonly Lazy<ScenarioTables> tables;
    private readonly Lazy<Network> network;
    private readonly Lazy<KernelTables> kernels;

    /// <summary>Creates the scenario. Its tables are unpacked on first use.</summary>
    protected Scenario()
    {
        tables = new(FindTables);
        network = new(() => new Network(tables.Value));
        kernels = new(FindKernels);
    }

    /// <summary>The name that the command line knows the scenario by: the class's name, unless overridden.</summary>
    public virtual string Name => GetType().Name;

    /// <summary>What the scenario models and where its numbers come from.</summary>
    public virtual string? Source => null;

    /// <summary>The agents, their coupling graphs and the sets derived from them.</summary>
    public Network Network => network.Value;

    /// <summary>The settings that apply where the caller gives none.</summary>
    public virtual LearningSettings Defaults => new();

    internal KernelTables Kernels => kernels.Value;

    /// <summary>The linear plant to simulate, or null when the scenario defines none.</summary>
    public virtual Plant? CreatePlant() => null;

    /// <summary>A simulator or rig to learn on when there is no plant, or null.</summary>
    /// <remarks>It may be called more than once, and each result is disposed of before the next call.</remarks>
    public virtual IEnvironment? CreateEnvironment() => null;

    /// <summary>The names, units, targets, limits and weights of the states and inputs; null for plain deviations.</summary>
    public virtual Signals? CreateSignals() => null;

    /// <summary>Implemented by the source generator.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    protected abstract ScenarioTables CreateTables();

    /// <summary>Implemented by the source generator.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    protected virtual KernelTables CreateKernels() => new(typeof(Scenario));

    // Where the generator did not run, a class that declares its own network would silently inherit its base's.
    private ScenarioTables FindTables()
    {
        Func<ScenarioTables> create = CreateTables;
        for (var type = GetType(); type is not null && type != create.Method.DeclaringType; type = type.BaseType)
        {
            if (type.IsDefined(typeof(ScenarioAttribute), inherit: false))
            {
                throw new InvalidInputException(
                    $"{type.Name} has [Scenario], but MalspiGen's generator did not run when {type.Assembly.GetName().Name} was "
                        + "compiled. In that project, reference the MalspiGen package or import MalspiGen.props."
                );
            }
        }

        return create();
    }

    private KernelTables FindKernels()
    {
        // The generator of release 1.0 put the kernels in the network's tables.
        if (tables.Value.Kernels is [var first, ..] all)
        {
            return new(first.GetType()) { Critics = all };
        }

        // If it found none to put there, the class inherits its base's, whose gradients are for another network.
        Func<ScenarioTables> create = CreateTables;
        var generated = CreateKernels();
        return generated.Gradients.Length == 0 || generated.Owner == create.Method.DeclaringType ? generated : KernelTables.None;
    }
}
