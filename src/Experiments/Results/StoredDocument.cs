using System.Text.Json.Serialization;
using MalspiGen.Experiments.Files;

namespace MalspiGen.Experiments.Results;

/// <summary>What every JSON document that we write starts with.</summary>
internal abstract record StoredDocument
{
    public static string CurrentVersion { get; } = typeof(Scenario).Assembly.GetName().Version!.ToString(3);

    [JsonPropertyOrder(-2)]
    public int Format { get; } = JsonInput.CurrentFormat;

    /// <summary>The release that wrote it.</summary>
    [JsonPropertyOrder(-1)]
    public string Version { get; set; } = CurrentVersion;
}
