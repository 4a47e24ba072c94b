using MalspiGen.Learning;
using MalspiGen.Scenarios;
using MalspiGen.Scheduling;

namespace MalspiGen.Tests;

public class SchedulingTests
{
    [Fact]
    public void Every_item_of_every_loop_runs_once_and_a_failure_reaches_the_caller()
    {
        using var pool = new WorkerPool(3);
        for (int loop = 0; loop < 3000; loop++)
        {
            var runs = new int[loop % 41];
            pool.For(runs.Length, (item, _) => Interlocked.Increment(ref runs[item]));
            Assert.All(runs, count => Assert.Equal(1, count));
            var shortRuns = new int[loop % 401];
            pool.ForBlocks(shortRuns.Length, item => Interlocked.Increment(ref shortRuns[item]));
            Assert.Equal(Enumerable.Repeat(1, shortRuns.Length), shortRuns);
        }

        Assert.Throws<DivideByZeroException>(() => pool.For(40, (item, _) => Math.DivRem(1, item - 33)));
    }

    [Fact]
    public void A_tight_memory_limit_takes_threads_away_and_refuses_at_any_number_alike()
    {
        var scenario = new Example1();
        var settings = new LearningSettings { Architecture = Architecture.Direct };
        var need = new PreparedRun(scenario, settings, plant: null).Memory;
        foreach (int threads in new[] { 1, 64 })
        {
            var tight = settings with { Threads = threads, MemoryLimit = (long)need.Bytes + 1 };
            Assert.Equal(1, new PreparedRun(scenario, tight, plant: null).Threads);
            Assert.Equal(1, need.RunsWithin(tight));
            Assert.Throws<InvalidInputException>(() =>
                new PreparedRun(scenario, tight with { MemoryLimit = (long)need.Bytes - 1 }, null)
            );
        }

        Assert.Equal(Environment.ProcessorCount, need.ThreadsWithin(settings with { MemoryLimit = long.MaxValue }));
    }
}
