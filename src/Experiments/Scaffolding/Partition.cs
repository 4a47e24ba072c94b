using MalspiGen.Numerics;

namespace MalspiGen.Experiments.Scaffolding;

/// <summary>Which rows or columns of a whole matrix are each agent's.</summary>
internal sealed class Partition(int[][] indices)
{
    public int Agents => indices.Length;

    public int[] Sizes => [.. indices.Select(own => own.Length)];

    public int[] this[int agent] => indices[agent];

    /// <summary>Consecutive runs of the given sizes.</summary>
    public static Partition OfSizes(IEnumerable<int> sizes)
    {
        List<int[]> runs = [];
        int first = 0;
        foreach (int size in sizes)
        {
            runs.Add([.. Enumerable.Range(first, size)]);
            first += size;
        }

        return new([.. runs]);
    }

    public int[] Of(IEnumerable<int> agents) => [.. agents.SelectMany(agent => indices[agent])];

    /// <summary>The partition of this vector with another below it.</summary>
    public Partition Above(Partition other)
    {
        int length = indices.Sum(own => own.Length);
        return new([.. indices.Select((own, agent) => own.Concat(other[agent].Select(index => length + index)).ToArray())]);
    }
}

/// <summary>The entries of a matrix in chosen rows and columns.</summary>
internal static class Submatrices
{
    public static Matrix At(this Matrix matrix, int[] rows, int[] columns)
    {
        var block = new Matrix(rows.Length, columns.Length);
        for (int i = 0; i < rows.Length; i++)
        {
            for (int j = 0; j < columns.Length; j++)
            {
                block[i, j] = matrix[rows[i], columns[j]];
            }
        }

        return block;
    }

    public static void AddAt(this Matrix matrix, int[] rows, int[] columns, Matrix block, double factor = 1)
    {
        for (int i = 0; i < rows.Length; i++)
        {
            for (int j = 0; j < columns.Length; j++)
            {
                matrix[rows[i], columns[j]] += factor * block[i, j];
            }
        }
    }

    public static bool IsZeroAt(this Matrix matrix, int[] rows, int[] columns)
    {
        foreach (int row in rows)
        {
            foreach (int column in columns)
            {
                if (matrix[row, column] != 0)
                {
                    return false;
                }
            }
        }

        return true;
    }
}
