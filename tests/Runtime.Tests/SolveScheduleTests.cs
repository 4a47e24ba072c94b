using MalspiGen.Extending;
using MalspiGen.Learning;
using MalspiGen.ModelFree.Pooled;
using MalspiGen.Scenarios;
using static MalspiGen.Tests.Closeness;

namespace MalspiGen.Tests;

public class SolveScheduleTests
{
    private readonly PreparedRun run = new(new Example1(), new(), new Example1().CreatePlant());
    private readonly SolveSchedule schedule;
    private readonly CriticAdvice advice;

    public SolveScheduleTests()
    {
        advice = new(run.Plan);
        Array.Fill(advice.Statuses, CriticStatus.Ready);
        schedule = new(run.Plan) { IterationsLeft = 10 };
        schedule.Next(1000, advice);
    }

    private int[] All => [.. run.Plan.Groups.Select(group => group.Index)];

    [Fact]
    public void All_are_due_once_the_samples_have_grown_by_a_quarter()
    {
        Assert.Empty(Due(1249));
        Assert.Equal(All, Due(1250));
        Assert.Empty(Due(1500));
    }

    [Fact]
    public void An_agent_whose_steps_add_up_has_its_own_critics_solved()
    {
        schedule.Moved(3, 0.03);
        Assert.Empty(Due(1010));
        schedule.Moved(3, 0.03);
        int[] own = [.. run.Plan.TermsOf(3).ToArray().Select(term => run.Plan.Terms[term].Group.Index).Order()];
        Assert.NotEqual(All, own);
        Assert.Equal(own, Due(1020));
        Assert.Empty(Due(1030));
    }

    [Fact]
    public void A_critic_in_doubt_is_always_due()
    {
        advice.Statuses[2] = CriticStatus.Unstable;
        Assert.Contains(2, Due(1010));
    }

    [Fact]
    public void A_converged_run_keeps_its_Q_between_solves_and_solves_for_its_last_two_steps()
    {
        var traces = Traced(Ratios.Shipped("Building20"));
        bool[] isNew = [.. traces.Zip(traces.Skip(1), (before, after) => !HaveOneQ(before, after))];
        Assert.InRange(isNew.Count(solved => solved), 5, 15);
        Assert.Equal([true, true], isNew[^2..]);
    }

    [Fact]
    public void Between_solves_the_gradient_follows_the_gain()
    {
        // With one state and one input, the gradient is 2 (Q_ux + Q_uu K) Σ, so two gains under one Q give the same Σ.
        var scenario = new TestScenario([new(1, 1, [0], [0], [0])]);
        var plant = RandomNetworks.StablePlant(scenario.Network, new Random(0));
        var traces = Traced(scenario, plant);
        var pairs = traces.Zip(traces.Skip(1)).Where(pair => HaveOneQ(pair.First, pair.Second)).ToList();
        Assert.Contains(pairs, pair => pair.First.Gain.Values[0] != pair.Second.Gain.Values[0]);
        Assert.All(pairs, pair => AssertClose([Covariance(pair.First)], [Covariance(pair.Second)], 1e-9));

        static double Covariance(IterationTrace trace)
        {
            var inputRow = trace.Critics[0].Q[1];
            return trace.Gradient!.Values[0] / (2 * (inputRow[0] + (inputRow[1] * trace.Gain.Values[0])));
        }
    }

    private static bool HaveOneQ(IterationTrace first, IterationTrace second) =>
        first.Critics[0].Q[0][0] == second.Critics[0].Q[0][0];

    private static List<IterationTrace> Traced(Scenario scenario, Plant? plant = null)
    {
        List<IterationTrace> traces = [];
        Malspi.LearnOnPlant(scenario, plant ?? scenario.CreatePlant()!, new() { Trace = traces.Add });
        return traces;
    }

    private int[] Due(long samples)
    {
        bool[] isDue = schedule.Next(samples, advice);
        return [.. All.Where(group => isDue[group])];
    }
}
