using MalspiGen.Experiments.Matrices;
using MalspiGen.Experiments.Text;

namespace MalspiGen.Experiments.Logs;

/// <summary>Reads a MAT-file as tables, one for each length that its vectors and matrices have.</summary>
internal static class MatLog
{
    private const int MostListed = 12;

    private const string OnlyArrays = "Only vectors and matrices of real numbers are read. Save a struct's fields with "
        + "save('log.mat', '-struct', 'NAME'), and a table or a timetable as CSV.";

    /// <summary>From the longest. Time runs along a matrix's longer side.</summary>
    public static Sheet[] Sheets(Stream file, Spool spool)
    {
        var arrays = Guarded(new MatFile(file).Arrays);
        var others = arrays.Where(array => array.Entries is null && array.Name.Length > 0).Select(array => array.Name).ToList();
        string unread = others is [] ? "" : $" {List(others)} cannot be read. {OnlyArrays}";
        var lengths = arrays
            .Where(array => array is { Entries: not null, Shape: [>= 1, >= 1] } && Length(array) > 1)
            .GroupBy(Length)
            .OrderByDescending(group => group.Key)
            .ToList();

        // Matrices come first, so that their columns keep their numbers.
        Sheet[] sheets =
        [
            .. from sameLength in lengths
            let table = sameLength.OrderBy(array => Width(array) == 1).ToArray()
            let rest = lengths.Where(other => other != sameLength).SelectMany(other => other)
            let clock = table.Any(IsTime) ? null : rest.FirstOrDefault(IsTime)
            select new Sheet($"the variables of length {sameLength.Key}", Lines(table, spool))
            {
                Aside = unread + Rest(rest),
                Note = clock is null ? null : $"{List([clock.Name])} is not used, since its length is not {sameLength.Key}.",
            },
        ];
        return sheets is [] ? throw new InvalidInputException($"It holds no vector or matrix of numbers.{unread}") : sheets;
    }

    private static bool IsTime(StoredArray array) => TimeColumns.IsTimeName(array.Name);

    private static long Length(StoredArray array) => (long)array.Shape.Max();

    private static long Width(StoredArray array) => (long)array.Shape.Min();

    private static string List(IEnumerable<string> names) =>
        string.Join(", ", names.Take(MostListed).Select(name => UserText.Excerpt(name)));

    private static string Rest(IEnumerable<StoredArray> arrays) =>
        arrays.Any() ? $" Others differ in length: {List(arrays.Select(one => $"{one.Name} has {Length(one)}"))}." : "";

    private static T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception exception) when (exception is InvalidDataException or EndOfStreamException)
        {
            throw new InvalidInputException($"It is a MAT-file that is damaged or cut short. {exception.Message}", exception);
        }
    }

    /// <summary>The columns of a matrix X are named X_1, X_2 and so on, as MATLAB's writetable names them.</summary>
    private static IEnumerable<string> Lines(StoredArray[] arrays, Spool spool)
    {
        if (arrays.Sum(array => array.Shape.Min()) > LogHeader.MostColumns)
        {
            throw new InvalidInputException($"It has more than the limit of {LogHeader.MostColumns} columns.");
        }

        // The file keeps one variable after another, and a row needs a part of each.
        long[] starts = Array.ConvertAll(arrays, array => Guarded(() => Store(array, spool)));
        (string Name, long Start, long Stride)[] columns =
        [
            .. from stored in arrays.Zip(starts, (array, start) => (Array: array, Start: start))
            let width = Width(stored.Array)
            let isTall = stored.Array.Shape[0] >= stored.Array.Shape[1]
            from k in Enumerable.Range(0, (int)width)
            select (
                stored.Array.Name + (width > 1 ? $"_{k + 1}" : ""),
                stored.Start + (isTall ? k * Length(stored.Array) : k),
                isTall ? 1 : width
            ),
        ];
        yield return string.Join('\t', columns.Select(column => LineReader.Quoted(UserText.OneLine(column.Name))));
        for (long row = 0, rows = Length(arrays[0]); row < rows; row++)
        {
            var values = columns.Select(column => spool.Read(column.Start + (row * column.Stride)));
            yield return string.Join('\t', values.Select(value => Figures.Exact(value)));
        }
    }

    private static long Store(StoredArray array, Spool spool)
    {
        long start = spool.Length;
        foreach (double[] part in array.Entries!)
        {
            spool.Write(spool.Length, part);
        }

        return start;
    }
}
