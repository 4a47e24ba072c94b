using MalspiGen.Sampling;

namespace MalspiGen.Plants;

/// <summary>A plant as an environment that is set up only if it is stepped, which a fast simulation seldom needs.</summary>
internal sealed class SimulatedPlant(Plant plant, InitialState start, NoiseKind noise) : IScoredEnvironment
{
    public bool IsScoring
    {
        set => Simulator.IsScoring = value;
    }

    private PlantSimulator Simulator => field ??= new(plant, start, noise);

    public void Reset(int seed, Span<double> state) => Simulator.Reset(seed, state);

    public void Step(ReadOnlySpan<double> inputs, Span<double> state, Span<double> costs) => Simulator.Step(inputs, state, costs);
}
