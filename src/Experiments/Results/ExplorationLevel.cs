using System.Text.Json;
using System.Text.Json.Serialization;
using MalspiGen.Experiments.Text;

namespace MalspiGen.Experiments.Results;

/// <summary>A value of --exploration: a standard deviation, or null for "auto".</summary>
[JsonConverter(typeof(Json))]
internal readonly record struct ExplorationLevel(double? Deviation)
{
    public const string AutoWord = "auto";

    public static ExplorationLevel Auto => new(null);

    /// <summary>As it is typed, and read back the same.</summary>
    public string Exact => Deviation is null ? AutoWord : Figures.Exact(Deviation);

    public string Brief => Deviation is null ? AutoWord : Figures.Short(Deviation);

    public static ExplorationLevel Of(LearningSettings settings) => settings.AutoExploration ? Auto : new(settings.Exploration);

    public LearningSettings Apply(LearningSettings settings) =>
        settings with
        {
            AutoExploration = Deviation is null,
            Exploration = Deviation ?? settings.Exploration,
        };

    internal sealed class Json : JsonConverter<ExplorationLevel>
    {
        private static readonly DocumentJson.Finite Number = new();

        public override ExplorationLevel Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.TokenType == JsonTokenType.String && reader.ValueTextEquals(AutoWord)
                ? Auto
                : new(Number.Read(ref reader, typeof(double), options));

        public override void Write(Utf8JsonWriter writer, ExplorationLevel value, JsonSerializerOptions options)
        {
            if (value.Deviation is { } deviation)
            {
                writer.WriteNumberValue(deviation);
            }
            else
            {
                writer.WriteStringValue(AutoWord);
            }
        }
    }
}
