using MalspiGen.Experiments.Text;
using MalspiGen.Numerics;

namespace MalspiGen.Experiments.Matrices;

/// <summary>A variable in a file. It is decoded only on demand, so others of any kind or size may lie beside it.</summary>
internal sealed record StoredMatrix(string Name, Func<Matrix> Load)
{
    /// <summary>The most rows or columns. It also bounds what compressed data may expand to.</summary>
    public const int LongestSide = 2000;

    public const int MostEntries = LongestSide * LongestSide;

    public const int MostVariables = 10_000;

    /// <summary>A matrix of zeros for an array of that shape. A scalar is 1 × 1, and a vector is one row.</summary>
    public static Matrix Allocate(string name, IReadOnlyList<double> shape)
    {
        string size = UserText.Excerpt(string.Join(" × ", shape.Select(side => Figures.Exact(side))));
        if (shape.Skip(2).Any(side => side != 1))
        {
            throw new InvalidInputException($"{name} is {size}, but a matrix has two dimensions. Save one slice of it.");
        }

        if (!shape.All(side => side is >= 0 and <= LongestSide && double.IsInteger(side)))
        {
            throw new InvalidInputException(
                $"{name} is {size}, but the limit is {LongestSide} rows and columns. Declare a larger network in C#."
            );
        }

        return shape switch
        {
            [] => new(1, 1),
            [var length] => new(1, (int)length),
            _ => new((int)shape[0], (int)shape[1]),
        };
    }

    public static InvalidInputException TooMany() =>
        new($"It has more than the limit of {MostVariables} variables. Save only the model's matrices.");
}
