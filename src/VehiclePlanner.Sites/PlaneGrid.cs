using VehiclePlanner.Maps;

namespace VehiclePlanner.Sites;

/// <summary>Where the cells of a grid in a map's frame lie on the Earth. The bottom row is the first.</summary>
internal sealed record PlaneGrid(int Width, int Height, double Resolution, Pose2 Origin, Datum Datum)
{
    public GeoBox Bounds => GeoBox.Around(GeoBox.EdgeOf(Width, Height).Select(ToLatLon));

    public static PlaneGrid Of(OccupancyGrid map, Datum datum) =>
        new(map.Width, map.Height, map.Resolution, map.Origin, datum);

    public LatLon ToLatLon(Point2 inCells) => Datum.ToLatLon(Origin.ToParent(inCells * Resolution));

    public Point2 ToCells(LatLon place) => Origin.ToLocal(Datum.ToMap(place)) * (1 / Resolution);
}
