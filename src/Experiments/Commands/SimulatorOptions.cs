using System.CommandLine;
using MalspiGen.Experiments.Simulators;

namespace MalspiGen.Experiments.Commands;

/// <summary>The options with which 'run' learns on another process.</summary>
internal static class SimulatorOptions
{
    private static readonly Option<string> Simulator = new("--simulator")
    {
        HelpName = "\"COMMAND\"",
        Description = "Learn on another process, which answers one JSON object a line.",
    };

    private static readonly Option<string> Timeout = new("--simulator-timeout")
    {
        HelpName = "SECONDS",
        Description = $"The longest wait for one reply, the first included; {SimulatorCommand.DefaultTimeout} by default.",
    };

    public static Option[] All => [Simulator, Timeout];

    public static SimulatorCommand? Read(ParseResult parsed)
    {
        if (parsed.Text(Simulator) is not { } text)
        {
            return parsed.Has(Timeout) ? throw new InvalidInputException($"{Timeout.Name} needs {Simulator.Name}.") : null;
        }

        Option[] plantOnly = [Options.Plant, Options.InitialMean, Options.InitialCovariance];
        if (Array.Find(plantOnly, parsed.Has) is { } other)
        {
            throw new InvalidInputException($"{Simulator.Name} takes the place of a plant, so it cannot go with {other.Name}.");
        }

        return string.IsNullOrWhiteSpace(text)
            ? throw OptionValues.Wrong(Simulator, text, "a command")
            : new(text, parsed.Number(Timeout, Bound.Positive) ?? SimulatorCommand.DefaultTimeout);
    }
}
