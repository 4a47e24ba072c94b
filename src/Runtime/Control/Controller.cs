using MalspiGen.Control;

namespace MalspiGen;

/// <summary>A gain at work: it takes readings and gives commands in the user's units, and keeps the gain's memory.</summary>
/// <remarks>
/// Agent i commands u_i = trim_i + K_i v_i, clipped to its limits. v_i holds the errors, reading − target, of the states that it
/// observes, and then what it remembers (see <see cref="MalspiGen.Gain"/>). An error is not summed while that would push an input
/// further past its limit. Call <see cref="Step"/> once in each sample time, from one thread. It allocates nothing.
/// </remarks>
public sealed class Controller
{
    /// <summary>A reading this large is as broken as an infinite one, and could overflow a command.</summary>
    internal const double LargestReading = 1e60;

    /// <summary>Creates a controller with an empty memory.</summary>
    /// <param name="gain">The gain.</param>
    /// <param name="signals">Its targets, trims and limits. A target or trim that is missing is 0.</param>
    /// <exception cref="InvalidInputException">The signals do not fit the gain's network.</exception>
    public Controller(Gain gain, Signals? signals = null)
    {
        ArgumentNullException.ThrowIfNull(gain);
        var network = gain.Network;
        if (signals is not null)
        {
            SignalCheck.Require(signals, network);
        }

        Gain = gain;
        Signals = signals;
        Point = new(network, signals);
        Agents = [.. Enumerable.Range(0, network.AgentCount).Select(agent => new AgentController(gain, agent, Point))];
    }

    /// <summary>The gain.</summary>
    public Gain Gain { get; }

    /// <summary>The signals, with the sample time, or null when readings and commands are deviations.</summary>
    public Signals? Signals { get; }

    /// <summary>
    /// The set point of each state. Write to it to move one; only an integrator then brings the state all the way.
    /// </summary>
    public Span<double> Targets => Point.Targets;

    internal OperatingPoint Point { get; }

    internal AgentController[] Agents { get; }

    /// <summary>Empties the memory, as if the system had been resting on its targets.</summary>
    public void Reset() => Array.ForEach(Agents, agent => agent.Reset());

    /// <summary>Takes over without a bump: the next step, given these readings, gives these commands.</summary>
    /// <param name="readings">Every state. An agent that meets a number that is not finite just empties its memory.</param>
    /// <param name="commands">Every input, as it is being applied now.</param>
    public void Reset(ReadOnlySpan<double> readings, ReadOnlySpan<double> commands)
    {
        RequireSizes(readings, commands);
        foreach (var agent in Agents)
        {
            agent.Reset(readings, commands);
        }
    }

    /// <summary>Computes the commands for one time step.</summary>
    /// <param name="readings">Every state.</param>
    /// <param name="commands">Receives every input, within its limits.</param>
    /// <returns>
    /// False if a reading was NaN or infinite. An agent that observes it leaves its memory alone, holds its last command for up
    /// to five steps, and then commands its trim until the reading returns.
    /// </returns>
    public bool Step(ReadOnlySpan<double> readings, Span<double> commands)
    {
        RequireSizes(readings, commands);
        bool isSound = true;
        foreach (var agent in Agents)
        {
            isSound &= agent.K.Length == 0 || agent.Step(readings, commands);
        }

        return isSound;
    }

    private void RequireSizes(ReadOnlySpan<double> readings, ReadOnlySpan<double> commands)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(readings.Length, Gain.Network.StateCount);
        ArgumentOutOfRangeException.ThrowIfNotEqual(commands.Length, Gain.Network.InputCount);
    }
}
