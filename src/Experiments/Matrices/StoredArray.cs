namespace MalspiGen.Experiments.Matrices;

/// <summary>A variable in a file, which may be too large to hold.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Shape">The length of each dimension.</param>
/// <param name="Entries">Reads them down the columns, a part at a time. Null unless it is a dense array of real numbers.</param>
internal sealed record StoredArray(string Name, double[] Shape, IEnumerable<double[]>? Entries);
