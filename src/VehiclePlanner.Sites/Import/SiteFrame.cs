using VehiclePlanner.Maps;

namespace VehiclePlanner.Sites;

/// <summary>Chooses the ground that an imported map covers, and its cells.</summary>
internal static class SiteFrame
{
    /// <summary>A little over a square kilometre at half a metre, which a vehicle's computer plans on with ease.</summary>
    private const double UsualMaxCells = 4.5e6;

    /// <summary>Beyond this the map's plane parts from the Earth by more than a few hundred metres.</summary>
    private const double MaxSideMetres = 100_000;

    /// <summary>Room to drive round the outermost shape of a file that states no bounds.</summary>
    private const double MarginMetres = 10;

    /// <summary>A file no wider than this is never trimmed.</summary>
    private const double UntrimmedMetres = 1500;

    /// <summary>The share of a file's points, on each side, that may belong to ways that run far off.</summary>
    private const double StrayShare = 0.05;

    private const double MetresPerDegree = 111_000;

    /// <summary>A gate needs the finest. Elevation alone starts from the second.</summary>
    private static readonly double[] Resolutions = [0.25, 0.5, 1, 2, 5, 10, 20, 50];

    /// <summary>What both the elevation and OpenStreetMap cover. GeoJSON counts only if there is neither.</summary>
    public static GeoBox OwnBounds(List<RasterFile> rasters, List<FeatureFile> files, Action<string> warn)
    {
        GeoBox? ofHeights = Union(rasters.Select(raster => raster.Placement.Bounds));
        GeoBox? ofExtracts = Union(files.Where(file => file.IsExtract).Select(file => BoundsOf(file, warn)));
        if (ofHeights is not { } heights || ofExtracts is not { } extracts)
            return ofHeights
                ?? ofExtracts
                ?? files.Select(file => BoundsOf(file, warn)).Aggregate((a, b) => a.Union(b));
        return heights.Intersection(extracts)
            ?? throw new InputException(
                $"The files share no ground: the heights cover {heights}, and OpenStreetMap covers {extracts}."
            );
    }

    /// <summary>A grid round the bounds, with +x east and its datum in the middle.</summary>
    public static PlaneGrid Over(GeoBox bounds, double? resolution, bool hasFeatures)
    {
        var datum = new Datum(Math.Round(bounds.Centre.Latitude, 7), Math.Round(bounds.Centre.Longitude, 7), 0);
        Point2[] edge = [.. bounds.Edge().Select(datum.ToMap)];
        double halfWidth = edge.Max(point => Math.Abs(point.X));
        double halfHeight = edge.Max(point => Math.Abs(point.Y));
        string size = $"{2 * halfWidth:0} x {2 * halfHeight:0} m";
        if (!(2 * Math.Max(halfWidth, halfHeight) <= MaxSideMetres))
            throw new InputException(
                $"The site is {size}, which is past the limit of {MaxSideMetres / 1000} km a side. Give --bounds S,W,N,E within {bounds}."
            );

        double cell = resolution
            ?? Resolutions
                .Skip(hasFeatures ? 0 : 1)
                .First(side => 4 * halfWidth * halfHeight / (side * side) <= UsualMaxCells);
        int columns = 2 * Math.Max(1, (int)Math.Ceiling(halfWidth / cell));
        int rows = 2 * Math.Max(1, (int)Math.Ceiling(halfHeight / cell));
        if (Math.Max(columns, rows) > MapLimits.MapSide || (long)columns * rows > SiteLimits.MapCells)
            throw new InputException(
                $"The site is {size}, and {columns} x {rows} cells of {cell} m are past the limit of {SiteLimits.MapCells} "
                    + $"cells and {MapLimits.MapSide} a side. Give a coarser --resolution, or --bounds S,W,N,E within {bounds}."
            );
        var origin = new Pose2(Math.Round(-columns / 2 * cell, 6), Math.Round(-rows / 2 * cell, 6), 0);
        return new PlaneGrid(columns, rows, cell, origin, datum);
    }

    private static GeoBox? Union(IEnumerable<GeoBox> boxes) =>
        boxes.Aggregate((GeoBox?)null, (all, box) => all?.Union(box) ?? box);

    private static GeoBox BoundsOf(FeatureFile file, Action<string> warn)
    {
        if (file.Bounds is { } stated)
            return stated;
        GeoBox all = GeoBox.Around(file.Places);
        double east = MetresPerDegree * Math.Cos(all.Centre.Latitude * Angles.Degree);
        bool isWide =
            Math.Max((all.North - all.South) * MetresPerDegree, (all.East - all.West) * east) > UntrimmedMetres;
        LatLon[] drawn = [.. file.Features.SelectMany(feature => feature.Paths).SelectMany(path => path)];

        // Roads and bus routes run farthest, and only a file from OpenStreetMap has such things.
        GeoBox kept = isWide && file.IsFromOpenStreetMap && drawn.Length > 0 ? Core(drawn, all) : all;
        if (kept != all || file.IsFromOpenStreetMap)
            warn(
                $"{file.Path}: it states no bounds, so {kept} is taken{(kept == all ? "" : ", where most of it lies")}. "
                    + "Near the edges it may lack things that are there. Give --bounds to choose."
            );
        return kept.Grown(MarginMetres / MetresPerDegree, MarginMetres / Math.Max(east, 1));
    }

    /// <summary>The box that holds most of the places, with half as much again on each side.</summary>
    private static GeoBox Core(LatLon[] places, GeoBox all)
    {
        (double Low, double High) Range(Func<LatLon, double> coordinate)
        {
            double[] values = [.. places.Select(coordinate)];
            Array.Sort(values);
            int strays = (int)(StrayShare * values.Length);
            double room = (values[^(strays + 1)] - values[strays]) / 2;
            return (values[strays] - room, values[^(strays + 1)] + room);
        }

        (double south, double north) = Range(place => place.Latitude);
        (double west, double east) = Range(place => GeoBox.LongitudeNear(place.Longitude, all.West));
        return all.Intersection(new GeoBox(south, west, north, east)) ?? all;
    }
}
