using System.Text.Json.Serialization;

namespace MalspiGen.Experiments.Results;

/// <summary>What every JSON document that we write starts with.</summary>
internal abstract record StoredDocument
{
    /// <summary>Raise this only with a migration from every earlier format; tests/data/format1 holds files of this one.</summary>
    public const int CurrentFormat = 1;

    public static string CurrentVersion { get; } = typeof(Scenario).Assembly.GetName().Version!.ToString(3);

    [JsonPropertyOrder(-2)]
    public int Format { get; } = CurrentFormat;

    /// <summary>The release that wrote it.</summary>
    [JsonPropertyOrder(-1)]
    public string Version { get; set; } = CurrentVersion;
}
