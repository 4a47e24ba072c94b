using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;

namespace MalspiGen.Experiments.Results;

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    PropertyNameCaseInsensitive = true,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    RespectNullableAnnotations = true,
    AllowTrailingCommas = true,
    ReadCommentHandling = JsonCommentHandling.Skip,
    Converters = [
        typeof(Finite),
        typeof(Whole),
        typeof(SignalsJson),
        typeof(Word<Architecture>),
        typeof(Word<Recipe>),
        typeof(Word<StepRule>),
        typeof(Word<KernelChoice>),
        typeof(Word<LearningOutcome>),
    ]
)]
[JsonSerializable(typeof(RunDocument))]
[JsonSerializable(typeof(SavedRun))]
[JsonSerializable(typeof(LearnDocument))]
[JsonSerializable(typeof(AccuracyDocument))]
[JsonSerializable(typeof(LinksDocument))]
[JsonSerializable(typeof(Description))]
[JsonSerializable(typeof(ScenarioList))]
[JsonSerializable(typeof(ExportDocument))]
[JsonSerializable(typeof(StateSpaceDocument))]
internal sealed partial class DocumentJson : JsonSerializerContext
{
    public static T Read<T>(JsonElement root, JsonTypeInfo<T> type)
    {
        try
        {
            return root.Deserialize(type) ?? throw new JsonException("It is null.");
        }
        catch (JsonException exception)
        {
            throw new InvalidInputException(
                $"It is not a complete MalspiGen result, at {exception.Path ?? "$"}. {exception.Message.Split(" Path:")[0]}",
                exception
            );
        }
    }

    /// <summary>The default reads 1e999 as infinity, which could not be written again.</summary>
    internal sealed class Finite : JsonConverter<double>
    {
        public override double Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.GetDouble() is var number && double.IsFinite(number)
                ? number
                : throw new JsonException("A number is too large.");

        public override void Write(Utf8JsonWriter writer, double value, JsonSerializerOptions options) =>
            writer.WriteNumberValue(value);
    }

    /// <summary>A tool that holds every number as a double may write 500 back as 500.0.</summary>
    internal sealed class Whole : JsonConverter<int>
    {
        public override int Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.GetDouble() is >= int.MinValue and <= int.MaxValue and var number && double.IsInteger(number)
                ? (int)number
                : throw new JsonException("A number is not whole, or is too large.");

        public override void Write(Utf8JsonWriter writer, int value, JsonSerializerOptions options) =>
            writer.WriteNumberValue(value);
    }

    /// <summary>Writes an enum as the word that the command line uses.</summary>
    internal sealed class Word<T>() : JsonStringEnumConverter<T>(JsonNamingPolicy.CamelCase, allowIntegerValues: false)
        where T : struct, Enum;
}

internal static class EnumWords
{
    public static string Word<T>(this T value)
        where T : struct, Enum => JsonNamingPolicy.CamelCase.ConvertName(value.ToString());
}
