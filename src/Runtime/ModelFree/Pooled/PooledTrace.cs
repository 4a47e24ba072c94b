using MalspiGen.Extending;
using MalspiGen.Learners;
using MalspiGen.ModelFree.Critics;
using MalspiGen.Numerics;

namespace MalspiGen.ModelFree.Pooled;

/// <summary>Copies out what the pooled critics last estimated. An agent that waits for a critic has a gradient of zero.</summary>
internal static class PooledTrace
{
    public static Estimates Of(CriticPlan plan, PooledCritics critics, Workspace workspace)
    {
        var gradient = new Gain(plan.Network);
        var terms = plan.Terms.ToDictionary(term => term.Critics[0], term => term.Index);
        List<CriticTrace> traces = [];
        bool isAnyReady = false;
        for (int agent = 0; agent < plan.Network.AgentCount; agent++)
        {
            using var scope = workspace.Scope();
            if (plan.Network.Inputs(agent) > 0 && critics.Advice.StatusOf(agent) == CriticStatus.Ready)
            {
                double[] entries = [.. critics.Advice.Gradient(agent, workspace).ToArrays().SelectMany(row => row)];
                entries.CopyTo(gradient.Block(agent));
                isAnyReady = true;
            }

            var critic = plan.CriticOf(agent);
            bool isReady = critics.Advice.Statuses[critic.Group.Index] == CriticStatus.Ready;
            if (terms.Remove(critic, out int term) && isReady && critics.Estimates![term] is { Rows: > 0 } q)
            {
                traces.Add(new(agent, [.. critic.Group.Over.Agents], [.. critic.CostAgents], q.ToArrays()));
            }
        }

        return new(isAnyReady ? gradient : null, traces);
    }
}
