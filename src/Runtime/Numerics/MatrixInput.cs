namespace MalspiGen.Numerics;

/// <summary>Checks matrices that come from users. Each error starts with the name it is given.</summary>
internal static class MatrixInput
{
    // Wide enough for a matrix printed to ten digits, far too narrow for a typing mistake.
    private const double Tolerance = 1e-8;

    /// <summary>Copies an array of rows of the expected size with finite entries. An empty matrix may be written [].</summary>
    public static Matrix Read(double[][]? rows, int rowCount, int columnCount, string name)
    {
        if (Fault(rows, rowCount, columnCount) is { } fault)
        {
            throw new InvalidInputException($"{name} {fault}");
        }

        var matrix = new Matrix(rowCount, columnCount);
        for (int i = 0; i < rowCount && columnCount > 0; i++)
        {
            rows![i].CopyTo(matrix.Row(i));
        }

        return matrix;
    }

    /// <summary>
    /// What <see cref="Read"/> would refuse, as the rest of a sentence after the matrix's name; null if nothing.
    /// </summary>
    public static string? Fault(double[][]? rows, int rowCount, int columnCount)
    {
        if (rowCount * columnCount == 0 && (rows is null || Array.TrueForAll(rows, row => row is null or [])))
        {
            return null;
        }

        if (rows is null || rows.Length != rowCount)
        {
            string found = rows is null ? "it is missing" : $"it has {rows.Length} row(s)";
            return $"must be {rowCount} × {columnCount}, but {found}.";
        }

        for (int i = 0; i < rowCount; i++)
        {
            if (rows[i]?.Length != columnCount)
            {
                return $"must be {rowCount} × {columnCount}, but row {i} has {rows[i]?.Length ?? 0} number(s).";
            }

            int bad = Array.FindIndex(rows[i], entry => !double.IsFinite(entry));
            if (bad >= 0)
            {
                string found = double.IsNaN(rows[i][bad]) ? "NaN" : "infinity";
                return $"holds {found} at row {i}, column {bad}; every entry must be finite.";
            }
        }

        return null;
    }

    /// <summary>Reads a symmetric, positive semi-definite matrix.</summary>
    /// <remarks>It is judged with its diagonal scaled to 1, so the verdict does not depend on the units of any state.</remarks>
    public static Matrix ReadSemiDefinite(double[][]? rows, int size, string name)
    {
        var matrix = Read(rows, size, size, name);
        double largest = matrix.MaxAbs();
        if (largest == 0)
        {
            return matrix;
        }

        // A diagonal entry that is zero but for rounding has no scale of its own.
        double[] scale =
        [
            .. Enumerable
                .Range(0, size)
                .Select(i => Math.Sqrt(Math.Abs(matrix[i, i]) > 1e-15 * largest ? Math.Abs(matrix[i, i]) : 1e-6 * largest)),
        ];
        var scaled = new Matrix(size, size);
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                if (Math.Abs(matrix[i, j] - matrix[j, i]) > Tolerance * Math.Max(scale[i] * scale[j], Math.Abs(matrix[i, j])))
                {
                    throw new InvalidInputException(
                        FormattableString.Invariant($"{name} is not symmetric: entry ({j}, {i}) is {matrix[j, i]}, ")
                            + FormattableString.Invariant($"but entry ({i}, {j}) is {matrix[i, j]}.")
                    );
                }

                matrix[i, j] = matrix[j, i] = (matrix[i, j] / 2) + (matrix[j, i] / 2);
                scaled[i, j] = scaled[j, i] = (matrix[i, j] / scale[i] / scale[j]) + (i == j ? Tolerance * size : 0);
            }
        }

        return Cholesky.TryFactor(scaled)
            ? matrix
            : throw new InvalidInputException($"{name} is not positive semi-definite: it has a negative eigenvalue.");
    }
}
