using MalspiGen.Learning;
using MalspiGen.ModelFree.Pooled;
using MalspiGen.Sampling;
using MalspiGen.Scheduling;

namespace MalspiGen.Tests;

/// <summary>The pooled recipe's steps on one batch of samples, with no measurement or safeguard to correct them.</summary>
public class NewtonStepTests
{
    [Fact]
    public void Agents_that_overshoot_together_do_not_swing_for_good()
    {
        // Six cheap inputs drive one state, so each agent's best reply alone would do the whole job.
        int[] all = [0, 1, 2, 3, 4, 5];
        var driven = new AgentSpec(1, 1, all, [0], [0]);
        var scenario = new TestScenario([driven, .. all[1..].Select(i => new AgentSpec(1, 1, [i], [0, i], [i]))]);
        var plant = new Plant(scenario.Network, agent =>
        {
            agent.SetDynamics(agent.Index, a: [[0.9]], b: [[0]]);
            foreach (int driver in agent.Index == 0 ? all : [])
            {
                agent.SetDynamics(driver, a: [[driver == 0 ? 0.9 : 0]], b: [[1]]);
            }

            agent.SetCost(agent.Index, agent.Index, s: [[agent.Index == 0 ? 1 : 0]], r: [[0.3]]);
        });
        using var pool = new WorkerPool(1);
        var (learner, _) = Taught(scenario, plant, exploration: 1, samples: 20_000, pool);
        double[] costs = [.. Enumerable.Range(0, 60).Select(_ => CostAfterStep())];
        Assert.InRange(costs[^10..].Max() / ExactAnalysis.RiccatiCost(plant), 1, 1.02);

        double CostAfterStep()
        {
            learner.Improve();
            return ExactAnalysis.Cost(plant, learner.Gain);
        }
    }

    [Fact]
    public void A_step_on_a_delay_line_changes_no_input_in_the_data_by_more_than_the_radius()
    {
        var (scenario, plant) = TestData.Load("plants/canal5.json", hops: 2);
        using var pool = new WorkerPool(1);
        var (learner, data) = Taught(scenario, plant, exploration: 3, samples: 4000, pool);
        learner.Improve();
        var network = scenario.Network;
        var (states, inputs) = (data.States.ToArrays(), data.Inputs.ToArrays());
        var changes = Enumerable.Range(0, network.AgentCount).Where(agent => network.Inputs(agent) > 0).Select(agent =>
        {
            double[] step = learner.Gain[agent][0].Minus(plant.InitialGain[agent][0]);
            double[][] seen =
                [.. network.ObservationSet(agent).SelectMany(j => states.Skip(network.StateOffset(j)).Take(network.States(j)))];
            var moves = Enumerable.Range(0, data.Count).Select(t => step.Zip(seen, (entry, row) => entry * row[t]).Sum());
            return Math.Sqrt(moves.Sum(move => move * move) / inputs[network.InputOffset(agent)].Sum(input => input * input));
        });
        Assert.InRange(changes.Max(), 0.1, 0.301);
    }

    private static (PooledLearner, Rollout) Taught(
        Scenario scenario, Plant plant, double exploration, int samples, WorkerPool pool)
    {
        var run = new PreparedRun(scenario, new(), plant);
        var data = Rollout.ForTrajectory(scenario.Network, samples);
        var sampler = new Sampler(scenario.Network, run.Simulate(), 0, CancellationToken.None);
        sampler.Collect(run.InitialGain, exploration, 1, [], data);
        var learner = new PooledLearner(run.Plan, run.InitialGain, levels: null, pool);
        learner.Add(data);
        return (learner, data);
    }
}
