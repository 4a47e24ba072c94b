using System.Globalization;
using System.Text;
using ExcelDataReader;
using MalspiGen.Experiments.Text;

namespace MalspiGen.Experiments.Logs;

/// <summary>Reads the sheets of an Excel workbook as text with tabs, so that a line's number is its row's.</summary>
internal sealed class Workbook : IDisposable
{
    private const int MostRefusals = 3;

    private readonly IExcelDataReader reader;

    // The library asks for Windows-1252 whatever the file holds.
    static Workbook() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public Workbook(Stream stream) => reader = Guarded(() => ExcelReaderFactory.CreateReader(stream, new() { LeaveOpen = true }));

    /// <summary>A zip archive, as .xlsx is, or a compound file, as .xls is.</summary>
    public static bool Matches(ReadOnlySpan<byte> start) =>
        start is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..];

    /// <summary>Opens the first sheet whose header can be read.</summary>
    public (LimitedReader Text, T Header) OpenSheet<T>(Func<LimitedReader, T> readHeader, Action<string> note)
    {
        if (reader.ResultsCount != 1)
        {
            int chosen = ChooseSheet(readHeader, note);
            Guarded(reader.Reset);
            for (int sheet = 0; sheet < chosen; sheet++)
            {
                Guarded(reader.NextResult);
            }
        }

        var text = SheetText();
        return (text, readHeader(text));
    }

    public void Dispose() => reader.Dispose();

    /// <summary>A damaged file makes the library throw whatever its parsers meet.</summary>
    private static T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception exception) when (exception is not OutOfMemoryException)
        {
            throw new InvalidInputException(
                "It is a damaged or protected workbook, or some other archive. Unpack it, or save it as CSV or .xlsx. "
                    + exception.Message,
                exception
            );
        }
    }

    private static void Guarded(Action read) => Guarded(() =>
        {
            read();
            return true;
        });

    private int ChooseSheet<T>(Func<LimitedReader, T> readHeader, Action<string> note)
    {
        List<(int Index, string Name)> usable = [];
        List<string> refusals = [];
        for (int sheet = 0; sheet < reader.ResultsCount; sheet++)
        {
            string name = $"'{UserText.Excerpt(reader.Name)}'";
            try
            {
                readHeader(SheetText());
                usable.Add((sheet, name));
            }
            catch (InvalidInputException exception)
            {
                refusals.Add($"Sheet {name}: {exception.Message}");
            }

            Guarded(reader.NextResult);
        }

        if (usable is [var first, var second, ..])
        {
            note($"only the sheet {first.Name} is read, though {second.Name} has the columns too.");
        }

        return usable.Count > 0
            ? usable[0].Index
            : throw new InvalidInputException(string.Join(' ', refusals.Take(MostRefusals).Prepend("No sheet holds a log.")));
    }

    private LimitedReader SheetText()
    {
        return new(new LineReader(Lines()));

        IEnumerable<string> Lines()
        {
            while (Guarded(NextLine) is { } line)
            {
                yield return line;
            }
        }
    }

    private string? NextLine() => reader.Read() ? string.Join('\t', Enumerable.Range(0, reader.FieldCount).Select(Cell)) : null;

    private string Cell(int column) =>
        reader.GetValue(column) switch
        {
            null => "",
            bool isOn => isOn ? "1" : "0",
            DateTime { Year: < 1900 } clock => clock.ToString("HH:mm:ss.fff", CultureInfo.InvariantCulture),
            DateTime time => time.ToString("yyyy-MM-ddTHH:mm:ss.fff", CultureInfo.InvariantCulture),
            TimeSpan duration => duration.ToString("c", CultureInfo.InvariantCulture),
            IFormattable number => number.ToString(null, CultureInfo.InvariantCulture),
            var text => $"\"{UserText.OneLine($"{text}").Replace("\"", "\"\"", StringComparison.Ordinal)}\"",
        };
}
