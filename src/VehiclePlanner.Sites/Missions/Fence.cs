using VehiclePlanner.Maps;

namespace VehiclePlanner.Sites;

/// <summary>Which side of a fence the vehicle must keep to.</summary>
internal enum FenceKind
{
    KeepOut,
    KeepIn,
}

/// <summary>A polygon or a circle of a mission file.</summary>
/// <param name="Name">For its zone.</param>
/// <param name="Kind">Null if the file does not say.</param>
/// <param name="Corners">With the first not repeated. A circle has just its centre.</param>
internal sealed record Fence(string Name, FenceKind? Kind, LatLon[] Corners)
{
    public const double MinRadiusMetres = 0.1;
    public const double MaxRadiusMetres = 100_000;

    /// <summary>The polygon is then within half a per cent of the radius from the circle.</summary>
    private const int CornersOfACircle = 32;

    /// <summary>Null for a polygon.</summary>
    public double? RadiusMetres { get; init; }

    public LatLon[][] Holes { get; init; } = [];

    /// <summary>
    /// Its zones, which never allow more than it does. So a hole in a keep-in fence is kept out of, and one in a keep-out
    /// fence is too.
    /// </summary>
    public Zone[] Place(Datum datum, FenceKind kind)
    {
        Point2[] outline = Array.ConvertAll(Corners, datum.ToMap);
        if (RadiusMetres is { } radius)
            outline = Circle(outline[0], radius, kind);
        if (kind == FenceKind.KeepOut)
            return [new Zone(Name, ZoneKind.KeepOut, outline)];

        Zone OfHole(LatLon[] hole, int index) =>
            new($"{Name}, hole {index + 1}", ZoneKind.KeepOut, Array.ConvertAll(hole, datum.ToMap));

        return [new Zone(Name, ZoneKind.KeepIn, outline), .. Holes.Select(OfHole)];
    }

    /// <summary>The polygon lies round a keep-out circle, and inside a keep-in one.</summary>
    private static Point2[] Circle(Point2 centre, double radius, FenceKind kind)
    {
        const double step = 2 * Math.PI / CornersOfACircle;
        double reach = kind == FenceKind.KeepOut ? radius / Math.Cos(step / 2) : radius;
        return [.. Enumerable.Range(0, CornersOfACircle).Select(corner => centre + Point2.Polar(reach, corner * step))];
    }
}
