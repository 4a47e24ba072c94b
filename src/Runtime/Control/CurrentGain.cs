namespace MalspiGen.Control;

/// <summary>The PI controllers that the signals say are in use, as a gain.</summary>
internal static class CurrentGain
{
    /// <summary>
    /// Null if no input has one. An agent's input k acts on its state k, and any other input stays at its trim.
    /// </summary>
    public static Gain? Of(Signals? signals, Network network)
    {
        if (signals?.Inputs.Any(input => input.Current is not null) != true)
        {
            return null;
        }

        var gain = new Gain(network);
        foreach (var (agent, own) in signals.Agents.Index())
        {
            int columns = network.ObservedCount(agent);
            int firstOwn = Array.IndexOf(network.StateIndices(network.ObservationSet(agent)), network.StateOffset(agent));
            foreach (var (k, input) in own.Inputs.Index())
            {
                if (input.Current is { } pi)
                {
                    var row = gain.Block(agent).Slice(k * columns, columns);
                    row[firstOwn + k] = -pi.Gain;
                    row[columns - network.Integrators(agent) + k] = -pi.Gain * (signals.SampleTime ?? 1) / pi.IntegralTime;
                }
            }
        }

        return gain;
    }
}
