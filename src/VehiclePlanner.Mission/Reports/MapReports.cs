using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner.Mission;

/// <summary>A map and its place on Earth. As a report, it asks for the map to be stored and then planned on.</summary>
/// <param name="Grid">Whoever first asks for it may have to convert it, so the control loop does not.</param>
/// <param name="Datum">Null if it has none.</param>
/// <param name="IsSaved">Whether the vehicle built it, rather than read it from <c>map.file</c>.</param>
internal sealed record GeoMap(Lazy<OccupancyGrid> Grid, Datum? Datum, bool IsSaved) : Report
{
    /// <summary>The configuration's layers on this map, and its target height. Threats and zones come later.</summary>
    public ExposureSources Sources { get; init; } = new([]);
}

/// <summary>Which map is in use, if any.</summary>
internal sealed record InfoReport(PreparedMap? Map) : Report;

/// <summary>The map being built, as it stands.</summary>
internal sealed record MapView(Lazy<OccupancyGrid> Map) : Report;
