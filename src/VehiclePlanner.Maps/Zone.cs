namespace VehiclePlanner.Maps;

/// <summary>What a zone asks of the vehicle.</summary>
public enum ZoneKind
{
    /// <summary>It must not enter.</summary>
    KeepOut,

    /// <summary>It must stay in this zone, or in another of this kind.</summary>
    KeepIn,

    /// <summary>It must keep to <see cref="Zone.MaxSpeed"/>.</summary>
    Slow,

    /// <summary>Each metre costs it <see cref="Zone.Level"/> more.</summary>
    Exposure,
}

/// <summary>A rule for a patch of ground. It is no part of the map, so scans are never matched to it.</summary>
/// <param name="Id">The operator's name for it.</param>
/// <param name="Kind">Which rule.</param>
/// <param name="Polygon">Its corners in the map frame, either way round, with the first not repeated.</param>
public sealed record Zone(string Id, ZoneKind Kind, Point2[] Polygon)
{
    /// <summary>Of a slow zone, in metres a second.</summary>
    public double MaxSpeed { get; init; } = double.PositiveInfinity;

    /// <summary>Of an exposure zone: what it adds for each metre.</summary>
    public double Level { get; init; }

    /// <summary>Whether the vehicle may not cross its edge.</summary>
    internal bool IsBarrier => Kind is ZoneKind.KeepOut or ZoneKind.KeepIn;

    /// <summary>How a message names a barrier.</summary>
    internal string Title => $"the {(Kind == ZoneKind.KeepIn ? "keep-in" : "keep-out")} zone {UserText.Quote(Id)}";

    /// <summary>What is wrong with it, as the end of a sentence about it; null if nothing is.</summary>
    internal string? Fault()
    {
        if (!Enum.IsDefined(Kind))
            return "is of no known kind.";
        if (Kind == ZoneKind.Slow && MaxSpeed is not (>= ZoneLimits.MinSpeed and <= ZoneLimits.MaxSpeed))
            return $"needs a maxSpeed from {ZoneLimits.MinSpeed} to {ZoneLimits.MaxSpeed}.";
        if (Kind == ZoneKind.Exposure && Level is not (>= 0 and <= ZoneLimits.MaxLevel))
            return $"needs a level from 0 to {ZoneLimits.MaxLevel}.";
        if (Polygon.Length > ZoneLimits.CornersOfOne)
            return $"has {Polygon.Length} corners; the limit is {ZoneLimits.CornersOfOne}.";
        return Polygons.Fault(Polygon);
    }
}
