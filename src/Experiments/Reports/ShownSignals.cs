using MalspiGen.Experiments.Text;

namespace MalspiGen.Experiments.Reports;

/// <summary>A network's states and then its inputs, under their default names if the user gave no signals.</summary>
internal sealed class ShownSignals(Network network, Signals? signals, double? sampleTime)
{
    private readonly Signal[] all = signals is null ? Unnamed(network) : [.. signals.States, .. signals.Inputs];

    public Network Network => network;

    public double? SampleTime => sampleTime;

    public Signal this[int position] => all[position];

    /// <summary>The positions of some states and then some inputs, from an agent's first.</summary>
    public int[] From(int agent, int states, int inputs) =>
        [
            .. Enumerable.Range(0, network.StateCount).Skip(network.StateOffset(agent)).Take(states),
            .. Enumerable.Range(network.StateCount, network.InputCount).Skip(network.InputOffset(agent)).Take(inputs),
        ];

    /// <summary>A figure's name, which holds no text of the user's.</summary>
    public string FigureName(string kind, int position) =>
        position < network.StateCount ? $"{kind}-x{position}" : $"{kind}-u{position - network.StateCount}";

    public string Quantity(int position, double value) => $"{Figures.Short(value)} {all[position].Unit}".TrimEnd();

    private static Signal[] Unnamed(Network network)
    {
        return
        [
            .. Names(network.States, DefaultNames.State).Select(name => new StateSignal(name)),
            .. Names(network.Inputs, DefaultNames.Input).Select(name => new InputSignal(name)),
        ];

        IEnumerable<string> Names(Func<int, int> count, Func<int, int, string> name) =>
            from agent in Enumerable.Range(0, network.AgentCount)
            from k in Enumerable.Range(0, count(agent))
            select name(agent, k);
    }
}
