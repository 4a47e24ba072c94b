using System.Runtime.CompilerServices;
using MalspiGen.Models;
using MalspiGen.Numerics;

namespace MalspiGen.Plants;

/// <summary>A plant as an environment. A step costs time in proportion to the plant's nonzero entries.</summary>
internal sealed class PlantSimulator : IEnvironment
{
    private readonly SparseRows dynamics;
    private readonly StageCosts stage;
    private readonly InitialState start;
    private readonly GaussianSource noise = new(0);
    private readonly double[] deviations,
        z;

    public PlantSimulator(Plant plant, InitialState start)
    {
        z = new double[plant.Network.StateCount + plant.Network.InputCount];
        (dynamics, stage) = (new SparseRows(z.Length), new StageCosts(plant.Network));
        plant.Model.WriteDynamics(dynamics);
        stage.Load(plant.Model);
        deviations = [.. plant.Model.Variances.Select(Math.Sqrt)];
        this.start = start;
    }

    public void Reset(int seed, Span<double> state)
    {
        noise.Reseed(seed);
        start.Draw(noise, state);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Step(ReadOnlySpan<double> inputs, Span<double> state, Span<double> costs)
    {
        state.CopyTo(z);
        inputs.CopyTo(z.AsSpan(state.Length));
        stage.Evaluate(z, costs);
        dynamics.Multiply(z, state);
        noise.AddNoise(state, deviations);
    }
}
