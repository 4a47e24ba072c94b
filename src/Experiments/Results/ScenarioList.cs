namespace MalspiGen.Experiments.Results;

internal sealed record ScenarioEntry(
    string Name,
    int Agents,
    int States,
    int Inputs,
    int? Hops,
    bool Approximate,
    string? Source
);

/// <summary>The result of 'list'.</summary>
internal sealed record ScenarioList(ScenarioEntry[] Scenarios) : StoredDocument;
