using VehiclePlanner.Sites;

namespace VehiclePlanner.Tests;

/// <summary>
/// Small files for these tests. GDAL wrote each raster from one plane, which is 100 m high at the raster's middle and
/// rises 0.2 to the east and 0.1 to the north. osmium wrote the yard's other forms from yard.osm.
/// </summary>
internal static class SiteSamples
{
    /// <summary>The middle of the yard, and of most rasters.</summary>
    public static readonly Datum Middle = new(48, 11, 0);

    public static string Raster(string name) => PathOf($"rasters/{name}");

    public static string Yard(string ending = ".osm") => PathOf($"site/yard{ending}");

    public static string PathOf(string name) => Repository.PathOf($"tests/VehiclePlanner.Tests/Samples/{name}");

    public static double PlaneHeight(Point2 point) => 100 + 0.2 * point.X + 0.1 * point.Y;

    /// <summary>At half a metre, over the yard's bounds, so that the map's frame is that of <see cref="Middle"/>.</summary>
    public static OccupancyGrid Import(List<string> warnings, params string[] paths) =>
        new SiteImport(warnings.Add, _ => { })
        {
            Resolution = 0.5,
            Bounds = new GeoBox(47.9997, 10.99945, 48.0003, 11.00055),
        }
            .Run(paths)
            .Map;

    /// <summary>GeoJSON's coordinates of points that are given as x, y, x, y and so on in the yard's frame.</summary>
    public static string Line(params double[] coordinates)
    {
        IEnumerable<LatLon> places = coordinates.Chunk(2).Select(pair => Middle.ToLatLon(new Point2(pair[0], pair[1])));
        return $"[{string.Join(',', places.Select(place => $"[{place.Longitude},{place.Latitude}]"))}]";
    }

    public static string Feature(string properties, string type, string coordinates) =>
        $$"""{"type":"Feature","properties":{ {{properties}} },"geometry":{"coordinates":{{coordinates}},"type":"{{type}}"} }""";
}
