using System.Text.Json.Serialization;

namespace MalspiGen.Experiments.Results;

/// <summary>The text of 'export --as statespace'.</summary>
/// <remarks>
/// With e = state − target, z' = A z + B e and u = trim + C z + D e, inside the limits. z is each agent's memory in turn. A
/// missing limit, unit or sample time is null.
/// </remarks>
internal sealed record StateSpaceDocument : StoredDocument
{
    public required string Scenario { get; init; }

    public required string[] Provenance { get; init; }

    public required string[] Notes { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.Never)]
    public required double? SampleTime { get; init; }

    public required string[] StateNames { get; init; }

    public required string?[] StateUnits { get; init; }

    public required string[] InputNames { get; init; }

    public required string?[] InputUnits { get; init; }

    public required string[] MemoryNames { get; init; }

    public required double[] Target { get; init; }

    public required double[] Trim { get; init; }

    public required double?[] Min { get; init; }

    public required double?[] Max { get; init; }

    [JsonPropertyName("A")]
    public required double[][] A { get; init; }

    [JsonPropertyName("B")]
    public required double[][] B { get; init; }

    [JsonPropertyName("C")]
    public required double[][] C { get; init; }

    [JsonPropertyName("D")]
    public required double[][] D { get; init; }
}
