namespace MalspiGen.Generator.Diagnostics;

/// <summary>The edit that mends a diagnostic whose number does not tell. It travels as a property of this name.</summary>
internal enum Remedy
{
    RemoveStatic,
    RemoveFile,
    RemoveOption,
    SetOneHop,
}
