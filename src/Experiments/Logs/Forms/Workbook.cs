using System.Globalization;
using System.Text;
using ExcelDataReader;
using MalspiGen.Experiments.Text;

namespace MalspiGen.Experiments.Logs;

/// <summary>Reads the sheets of an Excel workbook as text with tabs, so that a line's number is its row's.</summary>
internal sealed class Workbook : IDisposable
{
    // The library gives a time of day with no date on this day, and one of over 24 hours on the days after it.
    private static readonly DateTime DayZero = new(1899, 12, 31);

    private readonly IExcelDataReader reader;
    private int current;
    private bool isRead;

    // The library asks for Windows-1252 whatever the file holds.
    static Workbook() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public Workbook(Stream stream) => reader = Guarded(() => ExcelReaderFactory.CreateReader(stream, new() { LeaveOpen = true }));

    /// <summary>A zip archive, as .xlsx is, or a compound file, as .xls is.</summary>
    public static bool Matches(ReadOnlySpan<byte> start) =>
        start is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..];

    public IEnumerable<Sheet> Sheets()
    {
        for (int index = 0; index < reader.ResultsCount; index++)
        {
            MoveTo(index);
            bool isHidden = reader.VisibleState is "hidden" or "veryhidden";
            yield return new($"the {(isHidden ? "hidden " : "")}sheet '{UserText.Excerpt(reader.Name)}'", Lines(index), isHidden);
        }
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

    /// <summary>The library only goes forward, and may scan a whole sheet when it arrives there.</summary>
    private void MoveTo(int index)
    {
        if (index < current || (index == current && isRead))
        {
            current = Guarded(() =>
            {
                reader.Reset();
                return 0;
            });
        }

        for (; current < index; current++)
        {
            Guarded(reader.NextResult);
        }

        isRead = false;
    }

    private IEnumerable<string> Lines(int sheet)
    {
        MoveTo(sheet);
        isRead = true;
        while (Guarded(NextLine) is { } line)
        {
            yield return line;
        }
    }

    private string? NextLine() => reader.Read() ? string.Join('\t', Enumerable.Range(0, reader.FieldCount).Select(Cell)) : null;

    private string Cell(int column) =>
        reader.GetValue(column) switch
        {
            null => "",
            bool isOn => isOn ? "1" : "0",
            DateTime { Year: < 1900 } clock => clock.ToString("HH:mm:ss.fff", CultureInfo.InvariantCulture),
            DateTime { Year: 1900, Month: < 3 } clock => (clock - DayZero).ToString("c", CultureInfo.InvariantCulture),
            DateTime time => time.ToString("yyyy-MM-ddTHH:mm:ss.fff", CultureInfo.InvariantCulture),
            TimeSpan duration => duration.ToString("c", CultureInfo.InvariantCulture),
            IFormattable number => number.ToString(null, CultureInfo.InvariantCulture),
            var text => LineReader.Quoted(UserText.OneLine($"{text}")),
        };
}
