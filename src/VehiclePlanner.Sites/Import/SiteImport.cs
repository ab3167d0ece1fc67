using VehiclePlanner.Maps;

namespace VehiclePlanner.Sites;

/// <summary>Makes a map of OpenStreetMap, GeoJSON and elevation files.</summary>
/// <param name="warn">Told of whatever was assumed or left out.</param>
/// <param name="progress">Told the share of the work that is done.</param>
internal sealed class SiteImport(Action<string> warn, Action<double> progress)
{
    public const string OpenStreetMapCredit = "© OpenStreetMap contributors, ODbL (openstreetmap.org/copyright)";
    public const double UsualMaxSlopeDegrees = 20;

    /// <summary>In coarser cells a gate or a path between two buildings closes up.</summary>
    private const double MaxFineResolutionMetres = 1;

    // The shares of the work that are done when the files have been read, and when the heights have.
    private const double ReadShare = 0.5;
    private const double HeightsShare = 0.85;

    /// <summary>Null for the files' own.</summary>
    public GeoBox? Bounds { get; init; }

    /// <summary>Null to have it chosen by the site's size.</summary>
    public double? Resolution { get; init; }

    public double MaxSlopeDegrees { get; init; } = UsualMaxSlopeDegrees;

    /// <summary>Null for what each file says, or else metres.</summary>
    public double? MetresPerHeightUnit { get; init; }

    public (OccupancyGrid Map, Datum Datum) Run(IReadOnlyList<string> paths)
    {
        List<RasterFile> rasters = [];
        List<FeatureFile> files = [];
        try
        {
            foreach ((int index, string path) in paths.Index())
            {
                void Show(double share) => progress(ReadShare * (index + share) / paths.Count);

                if (RasterFile.IsRaster(path))
                    rasters.Add(RasterFile.Open(path, warn));
                else
                    files.Add(ReadFeatures(path, Show));
                Show(1);
            }

            return Build(rasters, files);
        }
        finally
        {
            rasters.ForEach(raster => raster.Dispose());
        }
    }

    private FeatureFile ReadFeatures(string path, Action<double> show)
    {
        if (OsmPbf.IsPbf(path))
            return OsmPbf.Read(path, warn, show);
        string head = LimitedText.Head(path);
        return head switch
        {
            "" => throw new InputException($"{path}: there is nothing in it."),
            ['<', ..] => OsmXml.Read(path, warn, show),
            ['{' or '\u001E' or '/', ..] => GeoJson.Read(path, warn),
            ['P', 'K', ..] or ['B', 'Z', 'h', ..] => throw new InputException(
                $"{path}: this is a ZIP or bzip2 archive. Unpack it first."
            ),
            _ => throw new InputException(
                $"{path}: not OpenStreetMap XML or PBF, GeoJSON, a GeoTIFF or an ESRI ASCII grid. ogr2ogr -f GeoJSON "
                    + "converts other shapes, and gdal_translate other rasters. A .prj file is found by itself."
            ),
        };
    }

    private (OccupancyGrid Map, Datum Datum) Build(List<RasterFile> rasters, List<FeatureFile> files)
    {
        GeoBox bounds = Bounds ?? SiteFrame.OwnBounds(rasters, files, warn);
        RequireSomeData(bounds, rasters, files);
        PlaneGrid grid = SiteFrame.Over(bounds, Resolution, hasFeatures: files.Count > 0);
        if (Resolution is null && grid.Resolution > MaxFineResolutionMetres)
            warn(
                $"The site is so large that its cells are {grid.Resolution} m, and narrow ways will be closed. Give smaller --bounds, or a --resolution."
            );

        var terrain = new Terrain(grid, MaxSlopeDegrees);
        foreach ((int index, RasterFile raster) in rasters.Index())
        {
            terrain.Add(raster, HeightUnitOf(raster), warn);
            progress(double.Lerp(ReadShare, HeightsShare, (index + 1.0) / rasters.Count));
        }

        sbyte[] cells = Array.ConvertAll(Draw(files, grid), MarkCanvas.Occupancy);
        for (int cell = 0; terrain.Heights is not null && cell < cells.Length; cell++)
        {
            if (cells[cell] == OccupancyGrid.Free && float.IsNaN(terrain.Heights[cell]))
                cells[cell] = OccupancyGrid.Unknown;
            else if (cells[cell] == OccupancyGrid.Free && terrain.IsSteep[cell])
                cells[cell] = OccupancyGrid.Barrier;
        }

        ForgetUncovered(cells, grid, bounds, files);
        progress(1);
        var map = new OccupancyGrid(grid.Width, grid.Height, grid.Resolution, grid.Origin, cells)
        {
            Heights = terrain.Heights,
            Credit = files.Exists(file => file.IsFromOpenStreetMap) ? OpenStreetMapCredit : null,
        };
        return (map, grid.Datum);
    }

    private static void RequireSomeData(GeoBox bounds, List<RasterFile> rasters, List<FeatureFile> files)
    {
        GeoBox[] covered =
        [
            .. rasters.Select(raster => raster.Placement.Bounds),
            .. files.Select(file => file.Bounds ?? GeoBox.Around(file.Places)),
        ];
        if (!Array.Exists(covered, box => box.Intersection(bounds) is not null))
            throw new InputException(
                $"The files have nothing within the bounds {bounds}. The order is south, west, north, east, and the first file covers {covered[0]}."
            );
    }

    private double HeightUnitOf(RasterFile raster)
    {
        if (raster is GeoTiff { IsPicture: true })
            throw new InputException(
                $"{raster.Path}: this is a picture, not heights. To see it under the map, name it as station.imagery."
            );
        double? unit = MetresPerHeightUnit ?? raster.MetresPerHeightUnit;
        if (unit is null && raster.Placement.System.MetresPerUnit != 1)
            warn(
                $"{raster.Path}: its positions are not in metres, and it does not say what its heights are in. They are taken as metres; if they are feet, give --height-unit feet."
            );
        return unit ?? 1;
    }

    private Marks[] Draw(List<FeatureFile> files, PlaneGrid grid)
    {
        var canvas = new MarkCanvas(grid);
        foreach (FeatureFile file in files)
        {
            canvas.IsTouched = false;
            file.Features.ForEach(canvas.Draw);
            if (!canvas.IsTouched)
                warn($"{file.Path}: it has no building, water or barrier within the map.");
        }

        LatLon[][] coasts =
        [
            .. files
                .SelectMany(file => file.Features)
                .Where(feature => feature.Meaning.IsCoast)
                .SelectMany(feature => feature.Paths),
        ];
        if (coasts.Length > 0 && !new Sea(grid, canvas).TryFill(coasts))
            warn(
                "The coastline ends within the map, so only the line itself blocks, and the sea behind it counts as free. Download a larger area, or add a keep-out zone."
            );
        var parapets = new Parapets(grid, canvas);
        foreach (FeatureFile file in files)
            file.Features.ForEach(parapets.AddTo);
        return canvas.Cells;
    }

    /// <summary>Beyond an extract's bounds, that it has no building does not mean that there is none.</summary>
    private void ForgetUncovered(sbyte[] cells, PlaneGrid grid, GeoBox bounds, List<FeatureFile> files)
    {
        // Bounds are often rounded when they are copied.
        const double SlackDegrees = 2e-5;
        FeatureFile[] extracts = [.. files.Where(file => file.IsExtract)];
        if (extracts.Length == 0 || extracts.Any(file => file.Bounds is null))
            return;
        GeoBox[] boxes =
        [
            .. extracts.Select(file => file.Bounds.GetValueOrDefault().Grown(SlackDegrees, SlackDegrees)),
        ];
        if (boxes.Any(box => bounds.Intersection(box) == bounds))
            return;

        var covered = new MarkCanvas(grid);
        foreach (GeoBox box in boxes)
        {
            if (box.Intersection(grid.Bounds) is { } shared)
                covered.Draw(Feature.OfLine(new Meaning(Marks.Obstacle, IsArea: true), shared.Outline()));
        }

        int forgotten = 0;
        for (int cell = 0; cell < cells.Length; cell++)
        {
            if (cells[cell] != OccupancyGrid.Free || covered.Cells[cell] != Marks.None)
                continue;
            cells[cell] = OccupancyGrid.Unknown;
            forgotten++;
        }

        if (forgotten > 0)
            warn(
                $"{100.0 * forgotten / cells.Length:0.#} % of the map is beyond the bounds of the OpenStreetMap data, and is unknown ground."
            );
    }
}
