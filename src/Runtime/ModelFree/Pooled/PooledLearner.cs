using System.Runtime.CompilerServices;
using MalspiGen.Critics;
using MalspiGen.Models;
using MalspiGen.Networks;
using MalspiGen.Numerics;
using MalspiGen.Sampling;
using MalspiGen.Synthesis;

namespace MalspiGen.Recipes.Pooled;

/// <summary>
/// The pooled recipe: damped Newton steps from LSTDQ on every sample so far, trimmed by the fitted model of the whole network.
/// </summary>
internal sealed class PooledLearner : GuardedLearner
{
    private const int Halvings = 4;

    // Noiseless critics are of use when their step would save this share of what the model's own would.
    private const double Useful = 0.25;

    private readonly CriticPlan plan;
    private readonly Architecture architecture;
    private readonly bool isLive;
    private readonly PooledCritics critics;
    private readonly CostGradient model;
    private readonly StepProposer proposer;
    private readonly Gain candidate;
    private readonly Action<int, Workspace> proposeStep;

    public PooledLearner(CriticPlan plan, GuardedSetup setup)
        : base(setup)
    {
        this.plan = plan;
        architecture = setup.Settings.Architecture;
        isLive = setup.IsLive;
        critics = new(plan, Fitted);
        model = new(plan.Network);
        proposer = new(plan.Network, model, Region);
        candidate = new(plan.Network);
        proposeStep = (agent, workspace) => proposer.Propose(agent, critics.Terms, Gain, workspace);
    }

    public override string? StallCause()
    {
        int count = proposer.LacksCritic.Count(lacks => lacks);
        if (count == 0)
        {
            return null;
        }

        string agents = $"for agent {Array.IndexOf(proposer.LacksCritic, true)}{(count > 1 ? $" and {count - 1} other(s)" : "")}";
        return critics.ShortOfRank is { } group && Fitted.Samples <= group.Features
            ? $"{agents}: a critic with {group.Features} features has only {Fitted.Samples} samples. More samples or the "
                + "identified recipe would help."
            : $"{agents}: a critic is short of rank, because its features are dependent in the data. More exploration or the "
                + "identified recipe would help.";
    }

    public override string Remedy()
    {
        int lags = Fitted
            .Best.Estimates.Select((estimate, agent) => estimate.Order > Remembered(agent) ? estimate.Order : 0)
            .Max();
        if (lags > 0)
        {
            return $"The model needs {lags} lag(s), as for a delay, a slow actuator or sensor noise, but critics take the "
                + "readings for the whole state. The identified recipe, or more PastInputs and PastStates, would help.";
        }

        if (architecture != Architecture.Indirect)
        {
            return $"The indirect architecture would help, in place of the {architecture.ToString().ToLowerInvariant()} one.";
        }

        return plan.Network.IsApproximate && !WouldNoiselessCriticsHelp()
            ? "Even without noise, critics cut to these sets point the wrong way. More hops or the identified recipe would help."
            : "The critics are mostly noise. More exploration, more samples or the identified recipe would help.";

        int Remembered(int agent) => Math.Max(plan.Network.PastInputs(agent), plan.Network.PastStates(agent));
    }

    public override void Improve()
    {
        base.Improve();
        critics.Flush();
    }

    /// <summary>A live rollout stays as it is until the step is done, but a log's next batch overwrites this one.</summary>
    protected override void Pool(Rollout rollout)
    {
        critics.Add(rollout, Gain);
        if (!isLive)
        {
            critics.Flush();
        }
    }

    /// <summary>Takes the proposed step, or the first of its halvings that lowers the model's cost.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override bool TryStep()
    {
        if (!Fitted.Best.Cost.TryDifferentiate(Fitted.Best.Linear, Gain, model))
        {
            return false;
        }

        critics.Evaluate(Gain);
        Fitted.Pool.For(plan.Network.AgentCount, proposeStep);
        for (int halving = 0; halving < Halvings; halving++)
        {
            Gain.CopyTo(candidate);
            Vectors.AddScaled(candidate.Values, Math.ScaleB(1, -halving), proposer.Step.Values);
            if (Fitted.Best.Cost.Of(Fitted.Best.Linear, candidate, model.Cost) < model.Cost)
            {
                candidate.CopyTo(Gain);
                break;
            }
        }

        return true;
    }

    private bool WouldNoiselessCriticsHelp()
    {
        if (!Fitted.Best.Cost.TryDifferentiate(Fitted.Best.Linear, Gain, model))
        {
            return true;
        }

        var terms = critics.NoiselessTerms(Gain);
        var noiseless = new StepProposer(plan.Network, model, new(plan.Network));
        Fitted.Pool.For(plan.Network.AgentCount, (agent, workspace) => noiseless.Propose(agent, terms, Gain, workspace));
        double saving = -Vectors.Dot(noiseless.Step.Values, model.Gradient.Values) / model.Cost;
        return saving > Useful * GaussNewton.Promise(model, Fitted.Pool);
    }
}
