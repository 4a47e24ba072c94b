using MalspiGen.ModelFree.Critics;
using MalspiGen.Numerics;
using MalspiGen.Sampling;
using MathNet.Numerics.LinearAlgebra;

namespace MalspiGen.Tests;

/// <summary>
/// One iteration of the paper's recipe in MathNet, with global matrices and no shortcut, after the NumPy oracle.
/// </summary>
internal static class PlainPaper
{
    public static Matrix<double> Global(Gain gain)
    {
        var network = gain.Network;
        var global = Matrix<double>.Build.Dense(network.InputCount, network.StateCount);
        foreach (var ((row, column), entry) in Entries(network).Zip(gain.Values))
        {
            global[row, column] = entry;
        }

        return global;
    }

    public static double[] Gradient(Architecture architecture, Gain gain, Rollout data, IReadOnlyList<double> noise, double floor)
    {
        var (network, k, x) = (gain.Network, Global(gain), data.States.ToMathNet());
        var gradient = Matrix<double>.Build.Dense(network.InputCount, network.StateCount);
        foreach (int owner in Enumerable.Range(0, network.AgentCount))
        {
            var set = CriticPlan.SetOf(network, architecture, owner) ?? [.. Enumerable.Range(0, network.AgentCount)];
            var costAgents = architecture is Architecture.Indirect or Architecture.Centralized
                ? [owner]
                : network.GradientSet(owner);
            int[] xs = network.StateIndices(set),
                us = network.InputIndices(set);
            var lift = Matrix<double>.Build.Dense(xs.Length + us.Length, xs.Length, (i, j) =>
                i < xs.Length ? (i == j ? 1 : 0) : k[us[i - xs.Length], xs[j]]
            );
            var w = Matrix<double>.Build.DiagonalOfDiagonalArray([
                .. set.SelectMany(agent => Enumerable.Repeat(noise[agent] * noise[agent], network.States(agent))),
            ]);
            var phi = Features(Stack(x, data.Inputs.ToMathNet()));
            var offset = Svec(lift * w * lift.Transpose());
            var delta = (phi - Features(lift * Pick(data.NextStates.ToMathNet(), xs))).MapIndexed(
                (_, j, entry) => entry + offset[j],
                Zeros.Include
            );
            var costs = Pick(data.Costs.ToMathNet(), [.. costAgents]).ColumnSums();
            var q =
                phi.RowCount < phi.ColumnCount
                    ? delta.PseudoInverse() * costs
                    : (phi.Transpose() * delta).PseudoInverse() * (phi.Transpose() * costs);
            var eigen = Smat(q, lift.RowCount).Evd(Symmetricity.Symmetric);
            var projected =
                eigen.EigenVectors
                * Matrix<double>.Build.DiagonalOfDiagonalVector(eigen.D.Diagonal().PointwiseMaximum(floor))
                * eigen.EigenVectors.Transpose();
            var slopes = 2.0 / data.Count * projected * Stack(x, k * x) * x.Transpose();
            foreach (int input in network.InputIndices(architecture == Architecture.Indirect ? set : [owner]))
            {
                gradient.SetRow(input, gradient.Row(input) + slopes.Row(xs.Length + Array.IndexOf(us, input)));
            }

            Matrix<double> Stack(Matrix<double> states, Matrix<double> inputs) =>
                Matrix<double>.Build.DenseOfRowVectors(xs.Select(states.Row).Concat(us.Select(inputs.Row)));
        }

        return [.. Entries(network).Select(entry => gradient[entry.Row, entry.Column])];
    }

    private static IEnumerable<(int Row, int Column)> Entries(Network network) =>
        from agent in Enumerable.Range(0, network.AgentCount)
        from row in network.InputIndices([agent])
        from column in network.StateIndices(network.ObservationSet(agent))
        select (row, column);

    private static int[] InputIndices(this Network network, IEnumerable<int> agents) =>
        [.. agents.SelectMany(agent => Enumerable.Range(network.InputOffset(agent), network.Inputs(agent)))];

    private static Matrix<double> Pick(Matrix<double> matrix, int[] rows) =>
        Matrix<double>.Build.DenseOfRowVectors(rows.Select(matrix.Row));

    private static IEnumerable<(int I, int J, double Factor)> Upper(int size) =>
        from i in Enumerable.Range(0, size)
        from j in Enumerable.Range(i, size - i)
        select (i, j, i == j ? 1 : Math.Sqrt(2));

    private static Vector<double> Svec(Matrix<double> m) =>
        Vector<double>.Build.DenseOfEnumerable(Upper(m.RowCount).Select(e => e.Factor * m[e.I, e.J]));

    private static Matrix<double> Features(Matrix<double> z) =>
        Matrix<double>.Build.DenseOfRowVectors(z.EnumerateColumns().Select(column => Svec(column.OuterProduct(column))));

    private static Matrix<double> Smat(Vector<double> vector, int size)
    {
        var matrix = Matrix<double>.Build.Dense(size, size);
        foreach (var ((i, j, factor), entry) in Upper(size).Zip(vector))
        {
            matrix[i, j] = matrix[j, i] = entry / factor;
        }

        return matrix;
    }
}
