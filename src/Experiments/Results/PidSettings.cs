namespace MalspiGen.Experiments.Results;

/// <summary>
/// A controller as Kc (1 + 1 / (Ti s) + Td s) / (1 + Tf s), on the target less the reading. That is exact under Tustin's rule, or
/// for a PI under Euler's. Times are in the unit of the sample time, or in steps if there is none.
/// </summary>
internal sealed record PidSettings(int Agent, double Gain, double IntegralTime, double DerivativeTime, double FilterTime)
{
    /// <summary>Those of each agent whose feedback amounts to a PID controller; null if there is none.</summary>
    public static PidSettings[]? Of(Gain gain, double? sampleTime)
    {
        var agents = Enumerable.Range(0, gain.Network.AgentCount);
        PidSettings[] all = [.. agents.Select(agent => Of(gain, agent, sampleTime ?? 1)).OfType<PidSettings>()];
        return all is [] ? null : all;
    }

    private static PidSettings? Of(Gain gain, int agent, double period)
    {
        var network = gain.Network.Declared;
        if (network.Inputs(agent) != 1 || network.Integrators(agent) != 1)
        {
            return null;
        }

        var terms = GainColumn
            .Of(network, agent)
            .Zip(gain[agent][0])
            .Where(term => term.Second != 0 && !IsFedForward(term.First.Agent))
            .ToDictionary();
        double now = Take(Term.State, lag: 0);
        double before = Take(Term.State, lag: 1);
        double pole = Take(Term.Input, lag: 1);
        double sum = Take(Term.Sum, lag: 0);
        double proportional = now + before;
        bool isPi = before == 0 && pole == 0;
        return terms.Count == 0 && proportional * sum > 0 && Math.Abs(pole) < 1
            ? new(
                agent,
                Gain: -proportional / (1 - pole),
                IntegralTime: period * proportional / sum,
                DerivativeTime: isPi ? 0 : period / 2 * (now - before - (sum / 2)) / proportional,
                FilterTime: isPi ? 0 : period / 2 * (1 + pole) / (1 - pole)
            )
            : null;

        bool IsFedForward(int source) => network.Inputs(source) == 0 && network.StateSet(source).Count == 1;

        double Take(Term term, int lag) => terms.Remove(new(term, agent, 0, lag), out double entry) ? entry : 0;
    }
}
