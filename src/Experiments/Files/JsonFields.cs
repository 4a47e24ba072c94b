using System.Text.Json;
using MalspiGen.Experiments.Text;

namespace MalspiGen.Experiments.Files;

/// <summary>A JSON object whose keys are all known, for files in which a misspelt key must not pass as an absent one.</summary>
internal sealed class JsonFields
{
    private readonly JsonElement owner;
    private readonly string context;

    /// <param name="owner">The object.</param>
    /// <param name="context">Its place in the file, which starts each error.</param>
    /// <param name="known">The keys that it may have.</param>
    public JsonFields(JsonElement owner, string context, string[] known)
    {
        this.owner = owner;
        this.context = context;
        if (owner.ValueKind != JsonValueKind.Object)
        {
            throw new InvalidInputException($"{context}{UserText.Excerpt(owner.GetRawText())} stands where an object belongs.");
        }

        var unknown = owner.EnumerateObject().Select(JsonInput.NameOf).Except(known, StringComparer.OrdinalIgnoreCase);
        if (unknown.Select(key => UserText.Excerpt(key)).FirstOrDefault() is { } stray)
        {
            string near = string.Join(", ", Spelling.Nearest(stray, known, count: 3));
            throw new InvalidInputException($"{context}'{stray}' is not a known key. The nearest are {near}.");
        }
    }

    /// <summary>Null if it is absent. Python writes an absent value as null, and MATLAB as an empty array.</summary>
    public JsonElement? this[string key] =>
        JsonInput.Field(owner, key, context) switch
        {
            { ValueKind: JsonValueKind.Null } => null,
            { ValueKind: JsonValueKind.Array } array when array.GetArrayLength() == 0 => null,
            var value => value,
        };

    public JsonElement[] Items(string key) => this[key] is { } value ? JsonInput.Items(value) : [];

    public double? Number(string key) => this[key] is { } value ? JsonInput.Number(value, context + key) : null;

    public double[][]? Matrix(string key, int rows, int columns) =>
        this[key] is { } value ? JsonInput.Matrix(value, rows, columns, context + key) : null;

    /// <summary>Null if it is absent or blank.</summary>
    public string? Text(string key) =>
        this[key] is { } value && JsonInput.Text(value, context + key) is { Length: > 0 } text ? text : null;

    /// <summary>A column of a log, by its name or by its number from 1. Both are null if it is absent.</summary>
    public (string? Name, int? Number) Column(string key)
    {
        if (this[key] is not { ValueKind: JsonValueKind.Number } value)
        {
            return (Text(key), null);
        }

        return Number(key) is >= 1 and <= int.MaxValue and double number && double.IsInteger(number)
            ? (null, (int)number)
            : throw new InvalidInputException(
                $"{context}{key} is {UserText.Excerpt(value.GetRawText())}, but it must be a name or a whole number from 1."
            );
    }
}
