namespace MalspiGen.Experiments.Logs;

/// <summary>One of a file's tables.</summary>
/// <param name="Name">What a message calls it.</param>
/// <param name="Lines">Its rows as text with tabs. They may be read again, but only one sheet's at a time.</param>
/// <param name="IsHidden">Whether its owner does not see it.</param>
internal sealed record Sheet(string Name, IEnumerable<string> Lines, bool IsHidden = false)
{
    private const int MostRefusals = 3;

    /// <summary>What else the file holds, to be added to a refusal.</summary>
    public string Aside { get; init; } = "";

    /// <summary>What to tell whoever reads it.</summary>
    public string? Note { get; init; }

    /// <summary>The first that has every column, or else some tags. A hidden one comes after the rest of its kind.</summary>
    public static Sheet Choose<T>(Sheet[] sheets, Func<LimitedReader, T> readHeader, Action<string> note)
    {
        List<(Sheet Sheet, int Rank)> usable = [];
        List<string> refusals = [];
        foreach (var sheet in sheets)
        {
            try
            {
                usable.Add((sheet, Rank(readHeader(sheet.Open()) as LogHeader)));
            }
            catch (InvalidInputException exception)
            {
                refusals.Add($"In {sheet.Name}: {exception.Message}");
            }
        }

        if (usable is [])
        {
            string causes = string.Join(' ', refusals.Take(MostRefusals).Prepend("It holds no log."));
            throw new InvalidInputException(causes + sheets.FirstOrDefault()?.Aside);
        }

        var (chosen, rank) = usable.MinBy(one => (one.Rank, one.Sheet.IsHidden));
        if (usable.Find(one => one.Sheet != chosen && one.Rank == rank).Sheet is { } other)
        {
            note($"only {chosen.Name} is read, though {other.Name} has the columns too.");
        }
        else if (chosen.IsHidden)
        {
            note($"{chosen.Name} is read, since no other has the columns.");
        }

        return chosen;
    }

    public LimitedReader Open() => new(new LineReader(Lines));

    private static int Rank(LogHeader? header) =>
        header switch
        {
            null or { Lack: null } => 0,
            { Tags.Tag: >= 0 } => 1,
            { Tags: null } => 2,
            _ => 3,
        };
}
