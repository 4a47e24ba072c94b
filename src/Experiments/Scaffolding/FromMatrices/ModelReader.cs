using MalspiGen.Experiments.Files;
using MalspiGen.Experiments.Matrices;
using MalspiGen.Experiments.Text;
using MalspiGen.Numerics;

namespace MalspiGen.Experiments.Scaffolding.FromMatrices;

/// <summary>Picks a model's matrices from a file's variables, and checks them against each other.</summary>
internal sealed class ModelReader
{
    private readonly IReadOnlyList<StoredMatrix> variables;
    private readonly StringComparer spelling;
    private readonly HashSet<string> used = [];

    private ModelReader(IReadOnlyList<StoredMatrix> variables)
    {
        this.variables = variables;

        // In a saved workspace n and k are counters, so case is ignored only in a file that has no capital A.
        spelling = variables.Any(variable => variable.Name == "A") ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;
    }

    public static WholeModel Read(string path, Action<string> note)
    {
        TextInput.RequireFile(path);
        return MatrixFile.Read(path, variables => new ModelReader(variables).Read(note));
    }

    private static string List(IEnumerable<string> names) =>
        string.Join(", ", names.Take(12).Select(name => UserText.Excerpt(name))) + (names.Count() > 12 ? ", …" : "");

    /// <summary>NumPy and MATLAB's jsonencode do not keep whether a vector is a row or a column.</summary>
    private static Matrix Sized(Matrix matrix, string name, int rows, int columns, string meaning) =>
        (matrix.Rows, matrix.Columns) == (rows, columns) ? matrix
        : (matrix.Columns, matrix.Rows) == (rows, columns) && Math.Min(rows, columns) == 1 ? matrix.Transposed()
        : throw new InvalidInputException(
            $"{name} is {matrix.Rows} × {matrix.Columns}, but it must be {rows} × {columns}: {meaning}."
        );

    /// <summary>A vector stands for a diagonal, and one number for that multiple of the identity.</summary>
    private static Matrix SemiDefinite(Matrix matrix, string name, int size, string signal)
    {
        double[] entries = Math.Min(matrix.Rows, matrix.Columns) == 1 ? [.. matrix.ToArrays().SelectMany(row => row)] : [];
        if (entries.Length == 1 || entries.Length == size)
        {
            matrix = new(size, size);
            for (int k = 0; k < size; k++)
            {
                matrix[k, k] = entries[k % entries.Length];
            }
        }

        var square = Sized(matrix, name, size, size, $"a row and a column for each {signal}");
        return MatrixInput.ReadSemiDefinite(square.ToArrays(), size, name);
    }

    private WholeModel Read(Action<string> note)
    {
        var a = Required("A");
        int states = a.Rows;
        a = Sized(a, "A", states, states, "a row and a column for each state");
        var b = Required("B");
        int inputs = b.Rows == 1 && b.Columns == states ? 1 : b.Columns;
        b = Sized(b, "B", states, inputs, "a row for each state of A, and a column for each input");
        var cost = ReadCost(states, inputs, note);
        var noise = Optional("W", "noiseCovariance");
        if (noise is null)
        {
            note("The file has no noise covariance W, so every state gets noise of variance 1.");
            noise = new Matrix(1, 1) { [0, 0] = 1 };
        }

        var gain = Optional("K", "K0") ?? new(inputs, states);
        var model = new WholeModel(
            a,
            b,
            cost,
            SemiDefinite(noise.Value, "W", states, "state"),
            Sized(gain, "K", inputs, states, "a row for each input, and a column for each state"),
            Optional("pattern")
        )
        {
            Descriptor = ReadDescriptor(states, note),
        };
        if (variables.Select(variable => variable.Name).Except(used).Where(name => name.Length > 0).ToList() is [_, ..] unused)
        {
            const string Names = "A, B, Q, R, N, W, K, pattern, and an E of A's size";
            note($"These variables are not used: {List(unused)}. Those that are read are {Names}.");
        }

        return model;
    }

    private Matrix ReadCost(int states, int inputs, Action<string> note)
    {
        var cost = new Matrix(states + inputs, states + inputs);
        SemiDefinite(Required("Q"), "Q", states, "state").CopyTo(cost.Block(0, 0, states, states));
        SemiDefinite(Required("R"), "R", inputs, "input").CopyTo(cost.Block(states, states, inputs, inputs));
        if (Optional("N") is not { } cross || cross.MaxAbs() == 0)
        {
            return cost;
        }

        // One number is often a count, of agents or of steps.
        bool isScalar = cross.Rows * cross.Columns == 1;
        bool isTooLarge = double.IsInteger(cross[0, 0]) && cross[0, 0] * cross[0, 0] > cost[0, 0] * cost[1, 1];
        if (isScalar && (states * inputs > 1 || isTooLarge))
        {
            note($"N is the one number {Figures.Exact(cross[0, 0])}, which cannot be this cost's cross term, so it is ignored.");
            return cost;
        }

        const string Meaning = "it is the cost's cross term 2 xᵀ N u. If yours is something else, leave it out of the file";
        Sized(cross, "N", states, inputs, Meaning).CopyTo(cost.Block(0, states, states, inputs));
        cost.MirrorUpper();
        return MatrixInput.ReadSemiDefinite(cost.ToArrays(), cost.Rows, "The cost [Q N; Nᵀ R]");
    }

    /// <summary>An E of another size or kind is something else, such as a disturbance's matrix.</summary>
    private Matrix? ReadDescriptor(int states, Action<string> note)
    {
        if (!variables.Any(variable => spelling.Equals(variable.Name, "E") && IsSquare(variable)))
        {
            return null;
        }

        note("The model is read as E x' = A x + B u, and solved for x'. If your E is something else, leave it out of the file.");
        return Optional("E");

        bool IsSquare(StoredMatrix variable)
        {
            try
            {
                return variable.Load() is var matrix && (matrix.Rows, matrix.Columns) == (states, states);
            }
            catch (InvalidInputException fault)
            {
                note($"If the model is E x' = A x + B u, mend E, which could not be read. {fault.Message}");
                return false;
            }
        }
    }

    private Matrix Required(string name) =>
        Optional(name)
        ?? throw new InvalidInputException(
            $"{name} is missing or empty. A model needs the matrices A, B, Q and R, each as a variable of that name, and this "
                + $"file has {(variables.Count == 0 ? "no variables" : List(variables.Select(variable => variable.Name)))}. "
                + "Save a struct's fields with save('model.mat', '-struct', 'NAME'), and NumPy's arrays as A=A, B=B and so on."
        );

    /// <summary>Null if it is absent or empty.</summary>
    private Matrix? Optional(params string[] names)
    {
        var found = variables.Where(variable => names.Contains(variable.Name, spelling)).ToList();
        if (found.Count > 1)
        {
            throw new InvalidInputException(
                $"It has {names[0]} more than once, as {List(found.Select(one => one.Name))}. Keep one."
            );
        }

        if (found is not [var only])
        {
            return null;
        }

        used.Add(only.Name);
        var matrix = only.Load();
        if (!(matrix.MaxAbs() < WholeModel.LargestEntry))
        {
            // This names the place of an entry that is not finite.
            MatrixInput.Read(matrix.ToArrays(), matrix.Rows, matrix.Columns, only.Name);
            throw new InvalidInputException($"{only.Name} has an entry beyond the limit of 1e60. Use other units.");
        }

        return matrix.Rows * matrix.Columns > 0 ? matrix : null;
    }
}
