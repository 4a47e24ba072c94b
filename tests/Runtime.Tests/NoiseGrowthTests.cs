using MalspiGen.Numerics;
using MalspiGen.Scenarios;

namespace MalspiGen.Tests;

public class NoiseGrowthTests
{
    private static readonly LearningSettings Identified = new() { Recipe = Recipe.Identified, Iterations = 10 };

    [Fact]
    public void Identified_points_to_pooled_when_commands_are_lost()
    {
        var notes = Malspi.Learn(new Example2Lossy(), Identified).Notes;
        Assert.Contains(notes, note => note.Contains("grow with the inputs") && note.Contains("The pooled recipe"));
    }

    [Theory]
    [InlineData(0.3, true)]
    [InlineData(0, false)]
    public void Errors_that_grow_with_the_state_are_noted(double jitter, bool isNoted)
    {
        var noise = new GaussianSource(0);
        double state = 0;
        List<Transition> log = [];
        while (log.Count < 4000)
        {
            double input = noise.Next();
            double next = ((0.7 + (jitter * noise.Next())) * state) + input + noise.Next();
            log.Add(new(new[] { state }, new[] { input }, new[] { (state * state) + (input * input) }, new[] { next }));
            state = next;
        }

        var notes = Malspi.LearnFromLog(new TestScenario([new(1, 1, [0], [0], [0])]), log, Identified).Notes;
        Assert.Equal(isNoted, notes.Any(note => note.Contains("grow with the states")));
    }
}
