namespace MalspiGen.Experiments.Results;

/// <summary>The result of 'export --json'.</summary>
internal sealed record ExportDocument(string As, string Text) : StoredDocument;
