using Microsoft.CodeAnalysis;

namespace MalspiGen.Generator.Parsing;

/// <summary>The places that diagnostics may point to. They move with every edit, so models hold only their numbers.</summary>
internal sealed class Sites(Location className)
{
    public const int ClassName = 0;

    private readonly List<Location> locations = [className];

    public IReadOnlyList<Location> Locations => locations;

    /// <summary>Numbers a location. An attribute from another assembly has none, and is reported at the class.</summary>
    public int Add(Location? location)
    {
        locations.Add(location ?? className);
        return locations.Count - 1;
    }
}
