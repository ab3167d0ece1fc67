using VehiclePlanner.Maps;

namespace VehiclePlanner.Sites;

/// <summary>
/// The ground between two parallels and two meridians, in WGS 84 degrees. <see cref="East"/> is never less than
/// <see cref="West"/>, so a box across ±180° has one of them beyond that.
/// </summary>
internal readonly record struct GeoBox(double South, double West, double North, double East)
{
    /// <summary>Edges are curved in other frames, so they are followed in this many steps.</summary>
    public const int StepsPerSide = 8;

    public LatLon Centre => new((South + North) / 2, Math.IEEERemainder((West + East) / 2, 360));

    /// <param name="places">At least one, and all on one half of the Earth.</param>
    public static GeoBox Around(IEnumerable<LatLon> places)
    {
        GeoBox? box = null;
        foreach (LatLon place in places)
        {
            var spot = new GeoBox(place.Latitude, place.Longitude, place.Latitude, place.Longitude);
            box = box?.Union(spot) ?? spot;
        }

        return box ?? throw new ArgumentException("There are no places.", nameof(places));
    }

    public static GeoBox Around(OccupancyGrid map, Datum datum) => PlaneGrid.Of(map, datum).Bounds;

    /// <summary>Points round the edge of the rectangle from (0, 0) to (width, height).</summary>
    public static IEnumerable<Point2> EdgeOf(double width, double height)
    {
        for (int step = 0; step <= StepsPerSide; step++)
        {
            double share = (double)step / StepsPerSide;
            yield return new Point2(share * width, 0);
            yield return new Point2(share * width, height);
            yield return new Point2(0, share * height);
            yield return new Point2(width, share * height);
        }
    }

    /// <summary>The same meridian, written within 180° of another.</summary>
    public static double LongitudeNear(double longitude, double other) =>
        longitude + 360 * Math.Round((other - longitude) / 360);

    public IEnumerable<LatLon> Edge()
    {
        GeoBox box = this;
        return EdgeOf(East - West, North - South).Select(point => new LatLon(box.South + point.Y, box.West + point.X));
    }

    /// <summary>A closed ring round it.</summary>
    public LatLon[] Outline()
    {
        GeoBox box = this;
        double[] meridians =
        [
            .. Enumerable
                .Range(0, StepsPerSide + 1)
                .Select(step => double.Lerp(box.West, box.East, (double)step / StepsPerSide)),
        ];
        IEnumerable<LatLon> southern = meridians.Select(longitude => new LatLon(box.South, longitude));
        IEnumerable<LatLon> northern = meridians.Select(longitude => new LatLon(box.North, longitude));
        return [.. southern, .. northern.Reverse(), new LatLon(South, West)];
    }

    public GeoBox Grown(double northDegrees, double eastDegrees) =>
        new(South - northDegrees, West - eastDegrees, North + northDegrees, East + eastDegrees);

    public GeoBox Union(GeoBox other)
    {
        GeoBox near = other.Near(this);
        return new GeoBox(
            Math.Min(South, near.South),
            Math.Min(West, near.West),
            Math.Max(North, near.North),
            Math.Max(East, near.East)
        );
    }

    /// <summary>Null if they share no ground.</summary>
    public GeoBox? Intersection(GeoBox other)
    {
        GeoBox near = other.Near(this);
        var shared = new GeoBox(
            Math.Max(South, near.South),
            Math.Max(West, near.West),
            Math.Min(North, near.North),
            Math.Min(East, near.East)
        );
        return shared.South <= shared.North && shared.West <= shared.East ? shared : null;
    }

    /// <summary>As <c>--bounds</c> takes it.</summary>
    public override string ToString()
    {
        double west = Math.IEEERemainder(West, 360);
        double east = Math.IEEERemainder(East, 360);
        return FormattableString.Invariant($"{South:0.######},{west:0.######},{North:0.######},{east:0.######}");
    }

    private GeoBox Near(GeoBox other)
    {
        double middle = (West + East) / 2;
        double shift = LongitudeNear(middle, (other.West + other.East) / 2) - middle;
        return new GeoBox(South, West + shift, North, East + shift);
    }
}
