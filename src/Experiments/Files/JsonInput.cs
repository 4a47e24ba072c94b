using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using MalspiGen.Experiments.Text;

namespace MalspiGen.Experiments.Files;

/// <summary>
/// Reads JSON as people and their tools write it: with comments, keys in any case, and MATLAB's flattened matrices.
/// </summary>
internal static partial class JsonInput
{
    /// <summary>Raise this only with a migration from every earlier format. tests/data/format1 holds the first.</summary>
    public const int CurrentFormat = 2;

    public const int DeepestNesting = 64;
    public const int LargestFile = 512 << 20;

    private static readonly JsonDocumentOptions Lenient = new()
    {
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
        MaxDepth = DeepestNesting,
    };

    /// <summary>Parses a file and interprets it. Every error starts with the file's path.</summary>
    public static T Read<T>(string path, Func<JsonElement, T> interpret, Action<string>? note = null) =>
        Read(path, TextInput.OpenBytes(path), interpret, note);

    /// <summary>The same for an open file, which it closes.</summary>
    /// <param name="path">Its name.</param>
    /// <param name="stream">Its bytes.</param>
    /// <param name="interpret">Makes the result.</param>
    /// <param name="note">Is told of an encoding that had to be guessed. It serves files whose text is kept.</param>
    public static T Read<T>(string path, Stream stream, Func<JsonElement, T> interpret, Action<string>? note = null)
    {
        using var reader = TextInput.Open(stream);
        string text = ReadAll(path, reader);
        try
        {
            var result = ReadText(path, text, interpret);
            if (reader.IsGuessed)
            {
                note?.Invoke($"{path} {DecodedText.Guess}");
            }

            return result;
        }
        catch (InvalidInputException exception) when (reader.IsGuessed)
        {
            // In Shift-JIS, Big5 and GBK, a letter's second byte may be a backslash.
            throw new InvalidInputException($"{exception.Message} The file {DecodedText.Guess}", exception);
        }
    }

    /// <summary>The same for text that is already read.</summary>
    public static T ReadText<T>(string path, string text, Func<JsonElement, T> interpret)
    {
        try
        {
            using var document = Parse(text);
            if (
                document.RootElement.ValueKind == JsonValueKind.Object
                && Field(document.RootElement, "format") is { } format
                && Number(format, "format") is var number and not (1 or CurrentFormat)
            )
            {
                throw new InvalidInputException(
                    $"It has format {Figures.Exact(number)}, but this release reads formats 1 and {CurrentFormat}. "
                        + "It may come from a newer MalspiGen."
                );
            }

            return interpret(document.RootElement);
        }
        catch (Exception exception) when (exception is InvalidInputException or JsonException)
        {
            throw new InvalidInputException($"{path}: {exception.Message}", exception);
        }
    }

    /// <summary>An object's field, whatever its case or the spaces around its name; null if it is absent.</summary>
    public static JsonElement? Field(JsonElement owner, string name, string context = "") =>
        owner.EnumerateObject().Where(field => NameOf(field).Equals(name, StringComparison.OrdinalIgnoreCase)).ToList() switch
        {
            [] => null,
            [var only] => only.Value,
            _ => throw new InvalidInputException($"{context}'{name}' appears more than once."),
        };

    public static string NameOf(JsonProperty field)
    {
        try
        {
            return field.Name.Trim();
        }
        catch (InvalidOperationException)
        {
            throw new InvalidInputException("A field's name has an escape that is half of a Unicode character.");
        }
    }

    /// <summary>A number, which may be NaN or infinite. MATLAB writes those as null.</summary>
    public static double Number(JsonElement value, string name) =>
        value.ValueKind == JsonValueKind.Null ? double.NaN
        : value.ValueKind == JsonValueKind.Number && value.TryGetDouble(out double plain) ? plain
        : double.TryParse(value.GetRawText().Trim('"'), NumberStyles.Float, CultureInfo.InvariantCulture, out double quoted)
            ? quoted
        : throw new InvalidInputException($"{name} holds {UserText.Excerpt(value.GetRawText())} where a number belongs.");

    /// <summary>A string, without the spaces around it.</summary>
    public static string Text(JsonElement value, string name)
    {
        try
        {
            return value.ValueKind == JsonValueKind.String
                ? value.GetString()!.Trim()
                : throw new InvalidInputException($"{name} holds {UserText.Excerpt(value.GetRawText())} where text belongs.");
        }
        catch (InvalidOperationException)
        {
            throw new InvalidInputException($"{name} has an escape that is half of a Unicode character.");
        }
    }

    /// <summary>The items of an array. A bare value stands for an array of one.</summary>
    public static JsonElement[] Items(JsonElement value) =>
        value.ValueKind == JsonValueKind.Array ? [.. value.EnumerateArray()] : [value];

    /// <summary>An array of rows. A bare number or a flat array is one row, or one column if that is the size expected.</summary>
    public static double[][] Matrix(JsonElement value, int rows, int columns, string name)
    {
        var items = value.ValueKind == JsonValueKind.Null && rows * columns == 0 ? [] : Items(value);
        bool isOneRow =
            items.Length > 0 && items.All(item => item.ValueKind != JsonValueKind.Array) && !(columns == 1 && rows > 1);
        return [.. (isOneRow ? [value] : items).Select(row => Items(row).Select(entry => Number(entry, name)).ToArray())];
    }

    private static string ReadAll(string path, StreamReader reader)
    {
        var text = new StringBuilder();
        Span<char> chunk = stackalloc char[4096];
        bool tooLarge = reader.BaseStream is { CanSeek: true, Length: > LargestFile };
        for (int length; !tooLarge && (length = reader.Read(chunk)) > 0; tooLarge = text.Length > LargestFile)
        {
            text.Append(chunk[..length]);
        }

        return tooLarge
            ? throw new InvalidInputException($"{path}: it is larger than the limit of {LargestFile >> 20} MB for a JSON file.")
            : text.ToString().Trim('\uFEFF', '\x1A', '\0').ReplaceLineEndings("\n");
    }

    private static JsonDocument Parse(string text)
    {
        try
        {
            // Python writes NaN and Infinity bare, which JSON forbids. Quoting them lets the error name their agent and matrix.
            bool mayBeBare = text.Contains("NaN", StringComparison.Ordinal) || text.Contains("Inf", StringComparison.Ordinal);
            return JsonDocument.Parse(mayBeBare ? StringOrBareWord().Replace(text, QuoteBareWord) : text, Lenient);
        }
        catch (JsonException exception)
        {
            string cause = exception.Message.Split(" LineNumber:")[0];
            throw new InvalidInputException(
                string.IsNullOrWhiteSpace(text)
                    ? "It is empty, but should hold JSON."
                    : $"It is not valid JSON at line {exception.LineNumber + 1}, column {exception.BytePositionInLine + 1}: "
                        + $"{cause[..Math.Min(cause.Length, 200)]}",
                exception
            );
        }
    }

    private static string QuoteBareWord(Match match) =>
        match.ValueSpan switch
        {
            ['"', ..] => match.Value,
            "NaN" => "\"NaN\"",
            ['-', ..] => "\"-Infinity\"",
            _ => "\"Infinity\"",
        };

    [GeneratedRegex(
        """
            "(?>[^"\\\n]+|\\.)*"?|\bNaN\b|-?\bInf(inity)?\b
            """
    )]
    private static partial Regex StringOrBareWord();
}
