using System.Runtime.CompilerServices;
using MalspiGen.Models;
using MalspiGen.Numerics;
using MalspiGen.Sampling;

namespace MalspiGen.Plants;

/// <summary>Steps any plant. A step costs time in proportion to the plant's nonzero entries.</summary>
internal sealed class PlantSimulator
{
    private readonly Plant plant;
    private readonly SparseRows dynamics;
    private readonly StageCosts stage;
    private readonly InitialState start;
    private readonly GaussianSource source = new(0);
    private readonly INoiseStream noise;
    private readonly double[] z;

    // Most plants show their whole state, and add to each entry its own noise and nothing else. For the rest this is not null.
    private readonly HiddenPart? hidden;
    private readonly double[] deviations;

    public PlantSimulator(Plant plant, InitialState start, NoiseKind kind)
    {
        this.plant = plant;
        this.start = start;
        var network = plant.Model.Network;
        z = new double[network.StateCount + network.InputCount];
        dynamics = new(z.Length);
        stage = new(network);
        plant.Model.WriteDynamics(dynamics);
        stage.Load(plant.Model);
        bool isSimple = plant.HasIndependentStateNoise && !network.HasMemory;
        hidden = isSimple ? null : new(plant.Model);
        deviations = isSimple ? [.. plant.Variances.Select(Math.Sqrt)] : [.. Enumerable.Repeat(1.0, hidden!.White.Length)];
        noise = kind == NoiseKind.Counted ? new CounterNoise(deviations.Length) : source;
    }

    /// <inheritdoc cref="IScoredEnvironment.IsScoring"/>
    public bool IsScoring { get; set; }

    /// <summary>Hidden states start at zero.</summary>
    public void Reset(int seed, Span<double> state)
    {
        noise.Reseed(seed);
        source.Reseed(seed);
        start.Draw(source, state);
        if (hidden is null)
        {
            return;
        }

        Array.Clear(z);
        for (int agent = 0; agent < plant.Network.AgentCount; agent++)
        {
            var own = state.Slice(plant.Network.StateOffset(agent), plant.Network.States(agent));
            var whole = z.AsSpan(plant.Model.Network.StateOffset(agent));
            own.CopyTo(whole[plant.Model.TrueStateOffsets[agent]..]);
            double[] sensors = plant.Noises[agent].Sensors;
            source.AddNoise(own[..sensors.Length], sensors);
            own.CopyTo(whole);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Step(ReadOnlySpan<double> inputs, Span<double> state, Span<double> costs)
    {
        inputs.CopyTo(z.AsSpan(z.Length - inputs.Length));
        if (hidden is not null)
        {
            StepHidden(hidden, state, costs);
            return;
        }

        state.CopyTo(z);
        stage.Evaluate(z, costs);
        dynamics.Multiply(z, state);
        noise.AddNoise(state, deviations);
    }

    private void StepHidden(HiddenPart part, Span<double> state, Span<double> costs)
    {
        (IsScoring ? stage : part.ReadingCosts).Evaluate(z, costs);
        dynamics.Multiply(z, part.Next);
        Array.Clear(part.White);
        noise.AddNoise(part.White, deviations);
        part.Roots.Multiply(part.White, z);
        Vectors.AddScaled(part.Next, 1, plant.Load);
        Vectors.AddScaled(z.AsSpan(0, part.Next.Length), 1, part.Next);
        for (int agent = 0; agent < plant.Network.AgentCount; agent++)
        {
            z.AsSpan(plant.Model.Network.StateOffset(agent), plant.Network.States(agent))
                .CopyTo(state[plant.Network.StateOffset(agent)..]);
        }
    }

    private sealed class HiddenPart
    {
        public HiddenPart(LinearModel model)
        {
            White = new double[model.NoiseRoots.Sum(root => root.Columns)];
            Next = new double[model.Network.StateCount];
            Roots = new(White.Length);
            ReadingCosts = new(model.Network);
            ReadingCosts.Load(model with { TrueStateOffsets = new int[model.Network.AgentCount] });
            int first = 0;
            foreach (var root in model.NoiseRoots)
            {
                for (int row = 0; row < root.Rows; row++)
                {
                    Roots.Add(root.Row(row), first);
                    Roots.EndRow();
                }

                first += root.Columns;
            }
        }

        /// <summary>From the standard normal numbers to the noise on each state.</summary>
        public SparseRows Roots { get; }

        public StageCosts ReadingCosts { get; }

        public double[] White { get; }

        public double[] Next { get; }
    }
}
