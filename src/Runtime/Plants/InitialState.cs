using MalspiGen.Networks;
using MalspiGen.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace MalspiGen.Plants;

/// <summary>The distribution N(x₀, Σ₀) that a simulated plant starts each rollout from.</summary>
internal sealed class InitialState
{
    private readonly double[] mean;
    private readonly double[] deviations;

    // Σ₀ = root · rootᵀ, or empty when Σ₀ is diagonal.
    private readonly Matrix root;

    /// <param name="plant">The plant.</param>
    /// <param name="settings">They may give the mean and the covariance.</param>
    /// <param name="targets">The mean if they give none.</param>
    public InitialState(Plant plant, LearningSettings settings, double[] targets)
    {
        int size = plant.Network.StateCount;
        mean = settings.InitialStateMean is { } given
            ? MatrixInput
                .Read(
                    [
                        [.. given],
                    ],
                    1,
                    size,
                    "The initial state's mean"
                )
                .Row(0)
                .ToArray()
            : targets;
        const string Name = "The initial state's covariance";
        double[] variances = plant.Variances;
        if (settings.InitialStateCovariance is [_] diagonal)
        {
            variances = MatrixInput.Read(diagonal, 1, size, Name).Row(0).ToArray();
            if (variances.Min() < 0)
            {
                throw new InvalidInputException($"{Name} has a negative variance.");
            }
        }
        else if (settings.InitialStateCovariance is { } full)
        {
            root = AgentNoise.RootOf(MatrixInput.ReadSemiDefinite(full, size, Name));
            variances = [.. Enumerable.Repeat(1.0, size)];
        }

        deviations = [.. variances.Select(Math.Sqrt)];
    }

    public void Draw(GaussianSource source, Span<double> state)
    {
        mean.CopyTo(state);
        if (root.Rows == 0)
        {
            source.AddNoise(state, deviations);
            return;
        }

        var white = new double[state.Length];
        source.AddNoise(white, deviations);
        for (int row = 0; row < state.Length; row++)
        {
            state[row] += Vectors.Dot(root.Row(row), white);
        }
    }

    /// <summary>The spectral norm of a subsystem's block of Σ₀.</summary>
    public double CovarianceNorm(Subsystem over)
    {
        int[] states = over.Network.Declared.StateIndices(over.Agents);
        return Math.Pow(
            root.Rows == 0
                ? states.Max(state => deviations[state])
                : Matrix<double>.Build.Dense(states.Length, root.Columns, (i, j) => root[states[i], j]).L2Norm(),
            2
        );
    }
}
