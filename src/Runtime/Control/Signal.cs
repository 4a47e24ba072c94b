using MalspiGen.Tuning;

namespace MalspiGen;

/// <summary>A state or an input.</summary>
public abstract record Signal
{
    private protected Signal(string name) => Name = name;

    /// <summary>Its name in reports and exports, and its column in a log.</summary>
    public string Name { get; init; }

    /// <summary>Its unit, for display only.</summary>
    public string? Unit { get; init; }

    /// <summary>Its column in a log, if that has another name.</summary>
    public string? Column { get; init; }

    /// <summary>Its column's number, from 1, for a log with no header.</summary>
    public int? ColumnNumber { get; init; }

    /// <summary>The deviation that costs 1, so its weight is 1 / tolerance² (Bryson's rule). Null gives it no weight.</summary>
    public double? Tolerance { get; init; }
}

/// <summary>A measured state.</summary>
/// <param name="Name">Its name in reports and exports, and its column in a log.</param>
public sealed record StateSignal(string Name) : Signal(Name)
{
    /// <summary>Its set point. Null means its mean in the log, or 0 with no log.</summary>
    public double? Target { get; init; }

    /// <summary>
    /// With an integrator, its summed error weighs (sample time / integral time)² times the state itself. Null means a time
    /// chosen from the fitted model. With no sample time, it counts steps.
    /// </summary>
    public double? IntegralTime { get; init; }
}

/// <summary>An input.</summary>
/// <param name="Name">Its name in reports and exports, and its column in a log.</param>
public sealed record InputSignal(string Name) : Signal(Name)
{
    /// <summary>Its lower limit, if it has one.</summary>
    public double? Min { get; init; }

    /// <summary>Its upper limit, if it has one.</summary>
    public double? Max { get; init; }

    /// <summary>Its value when the states are on their targets. Null means that it is estimated from the data.</summary>
    public double? Trim { get; init; }

    /// <summary>The standard deviation of its exploration noise, in place of the settings'.</summary>
    public double? Exploration { get; init; }

    /// <summary>The change in one period that costs 1, for the identified recipe. Null gives changes no weight.</summary>
    public double? MoveTolerance { get; init; }

    /// <summary>The PI controller now in use, on its agent's state of the same position. Learning starts from it.</summary>
    public PiSettings? Current { get; init; }
}
