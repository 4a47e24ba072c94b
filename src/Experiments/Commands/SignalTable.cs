using MalspiGen.Experiments.Terminal;
using MalspiGen.Experiments.Text;

namespace MalspiGen.Experiments.Commands;

/// <summary>Shows the operating point that a controller was learned for.</summary>
internal static class SignalTable
{
    private const int MostRows = 20;

    public static void Show(Signals signals, Screen screen)
    {
        Signal[] all = [.. signals.Agents.SelectMany(agent => agent.States.Concat<Signal>(agent.Inputs))];
        screen.Table(["Signal", "Unit", "Target", "Trim", "Min", "Max"], all.Take(MostRows).Select(Row));
        if (all.Length > MostRows)
        {
            screen.Line($"These are the first {MostRows} of {all.Length} signals; the result holds them all.");
        }
    }

    private static string[] Row(Signal signal)
    {
        var input = signal as InputSignal;
        double?[] numbers = [(signal as StateSignal)?.Target, input?.Trim, input?.Min, input?.Max];
        return [signal.Name, signal.Unit ?? "", .. numbers.Select(number => number is null ? "" : Figures.Short(number))];
    }
}
