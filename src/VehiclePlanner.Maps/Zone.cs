namespace VehiclePlanner.Maps;

internal enum ZoneKind
{
    KeepOut,
    KeepIn,
    Slow,
    Exposure,
}

/// <summary>A rule for a patch of ground. It is no part of the map, so scans are never matched to it.</summary>
/// <param name="Id">The operator's name for it.</param>
/// <param name="Kind">Which rule.</param>
/// <param name="Polygon">Its corners in the map frame, either way round, with the first not repeated.</param>
internal sealed record Zone(string Id, ZoneKind Kind, Point2[] Polygon)
{
    /// <summary>Of a slow zone, in metres a second.</summary>
    public double MaxSpeed { get; init; } = double.PositiveInfinity;

    /// <summary>Of an exposure zone: what it adds for each metre.</summary>
    public double Level { get; init; }
}
