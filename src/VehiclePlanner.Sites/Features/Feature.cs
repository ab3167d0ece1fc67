using VehiclePlanner.Maps;

namespace VehiclePlanner.Sites;

/// <summary>What a thing on the ground is to a vehicle. A cell can have several.</summary>
[Flags]
internal enum Marks : byte
{
    None = 0,

    /// <summary>Solid, but for a <see cref="Passage"/>.</summary>
    Building = 1,

    /// <summary>Solid, but for a <see cref="Gate"/>.</summary>
    Wall = 2,

    /// <summary>Blocks the way, but for a <see cref="Gate"/>.</summary>
    Fence = 4,

    /// <summary>Blocks the way, but for a <see cref="Bridge"/>.</summary>
    Water = 8,

    /// <summary>Blocks the way, whatever else is there.</summary>
    Obstacle = 16,
    Passage = 32,
    Gate = 64,
    Bridge = 128,
}

/// <param name="Mark">What its cells get.</param>
/// <param name="IsArea">Whether an outline stands for all that is inside it, and not for the line alone.</param>
/// <param name="WidthMetres">Of a line or a point. With 0 it takes the cells that it touches.</param>
internal sealed record Meaning(Marks Mark, bool IsArea = false, double WidthMetres = 0)
{
    /// <summary>A line that has the sea on its right.</summary>
    public bool IsCoast { get; init; }
}

/// <param name="Meaning">From its tags.</param>
/// <param name="Paths">Lines, and points as lines of one place.</param>
/// <param name="IsFilled">Whether the paths are closed rings, of which one inside another is a hole.</param>
internal sealed record Feature(Meaning Meaning, LatLon[][] Paths, bool IsFilled)
{
    /// <summary>A line, which is an outline if it ends where it began and its tags are those of an area.</summary>
    public static Feature OfLine(Meaning meaning, LatLon[] line) =>
        new(meaning, [line], IsFilled: meaning.IsArea && line.Length > 3 && line[0] == line[^1]);
}

/// <summary>What one OpenStreetMap or GeoJSON file has to say.</summary>
/// <param name="Path">For messages.</param>
/// <param name="Features">Those that matter to a vehicle.</param>
/// <param name="Places">Of everything in it.</param>
/// <param name="Bounds">Those that it states, if any.</param>
internal sealed record FeatureFile(string Path, List<Feature> Features, IReadOnlyList<LatLon> Places, GeoBox? Bounds)
{
    /// <summary>Whether it holds all that is known within its bounds. GeoJSON may hold just a few fences.</summary>
    public bool IsExtract { get; init; }

    public bool IsFromOpenStreetMap { get; init; }
}
