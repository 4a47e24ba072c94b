using MalspiGen.Numerics;

namespace MalspiGen.Experiments.Scaffolding.FromMatrices;

/// <summary>Finds the state graph in the zeros of A and B, and thins it.</summary>
internal sealed class WeakCouplings(Partition states, Partition inputs)
{
    public int[][] StateSets(WholeModel model) =>
        [
            .. Enumerable
                .Range(0, states.Agents)
                .Select(to =>
                    Enumerable
                        .Range(0, states.Agents)
                        .Where(from =>
                            from == to
                            || !model.A.IsZeroAt(states[to], states[from])
                            || !model.B.IsZeroAt(states[to], inputs[from])
                        )
                        .ToArray()
                ),
        ];

    /// <summary>Clears each coupling whose entries are all under the threshold's share of the largest in their row.</summary>
    /// <param name="model">A discrete model.</param>
    /// <param name="threshold">The share.</param>
    /// <param name="kept">Each agent's drivers that stay however weak they are; null for none.</param>
    /// <remarks>A row of A is measured without the identity, which would dwarf every coupling at a short sample time.</remarks>
    public WholeModel Drop(WholeModel model, double threshold, int[][]? kept)
    {
        var change = model.A.Clone();
        change.AddToDiagonal(-1);
        var thinned = model with { A = model.A.Clone(), B = model.B.Clone() };
        double[] floorsOfA = Floors(change);
        double[] floorsOfB = Floors(model.B);
        foreach (var (to, drivers) in StateSets(model).Index())
        {
            int[] rows = states[to];
            foreach (int from in drivers.Except(kept?[to] ?? [to]))
            {
                if (IsWeak(change, floorsOfA, rows, states[from]) && IsWeak(model.B, floorsOfB, rows, inputs[from]))
                {
                    thinned.A.AddAt(rows, states[from], model.A.At(rows, states[from]), -1);
                    thinned.B.AddAt(rows, inputs[from], model.B.At(rows, inputs[from]), -1);
                }
            }
        }

        return thinned;

        double[] Floors(Matrix matrix) =>
            [.. Enumerable.Range(0, matrix.Rows).Select(row => threshold * Vectors.MaxAbs(matrix.Row(row)))];
    }

    private static bool IsWeak(Matrix matrix, double[] floors, int[] rows, int[] columns) =>
        rows.All(row => columns.All(column => Math.Abs(matrix[row, column]) <= floors[row]));
}
