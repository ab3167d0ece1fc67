using VehiclePlanner.Maps;
using VehiclePlanner.Planning;
using VehiclePlanner.Sites;

namespace VehiclePlanner;

/// <summary>An entry of <c>layers</c>: a raster file, and how its values become costs per metre.</summary>
/// <param name="Name">What it stands for.</param>
/// <param name="Path">A GeoTIFF, an ESRI ASCII grid, or a ROS map's YAML file. Empty for the climb.</param>
/// <param name="Scale">The cost per metre of a value of 1.</param>
/// <param name="MissingValue">What a cell with no data counts as. If null it costs nothing, with a warning.</param>
internal sealed record LayerFile(string Name, string Path, double Scale, double? MissingValue)
{
    public const int MaxLayers = 16;

    private const double MaxNumber = 1e15;

    /// <summary>Whether it is a cost of its own, and adds nothing to exposure.</summary>
    public bool IsCriterion { get; init; }

    private bool IsClimb => Path.Length == 0;

    /// <param name="list">Null if there is no such key.</param>
    /// <param name="documentPath">The files' names are relative to it.</param>
    public static LayerFile[] ReadAll(Field? list, string documentPath)
    {
        List<LayerFile> layers = [];
        foreach (Field item in list?.Items(MaxLayers) ?? [])
        {
            string name = item.Optional("name")?.Text(DocumentLimits.NameLength) ?? $"layer-{layers.Count + 1}";
            bool isClimb =
                name.Equals(Climb.ClimbName, StringComparison.OrdinalIgnoreCase) && item.Optional("file") is null;
            LayerFile layer = isClimb ? ReadClimb(item) : Read(item, name, documentPath);
            if (layers.Exists(other => other.Name == layer.Name))
                throw item.Error($"repeats the name {UserText.Quote(layer.Name)}.");
            if (layer.IsCriterion)
                CheckCriterion(item, name, layers.FindAll(other => other.IsCriterion));
            layers.Add(layer);
        }

        return [.. layers];
    }

    /// <summary>Reads the files, and gives the sources those that add to exposure and the further criteria.</summary>
    public static ExposureSources AddTo(
        ExposureSources sources,
        LayerFile[] layers,
        OccupancyGrid map,
        Datum? datum,
        Action<string> warn
    ) =>
        sources with
        {
            Layers = [.. layers.Where(layer => !layer.IsCriterion).Select(layer => layer.Load(map, datum, warn))],
            Criteria =
            [
                .. layers.Where(layer => layer.IsCriterion).Select(layer => layer.LoadCriterion(map, datum, warn)),
            ],
        };

    /// <summary>Reads the file, and puts it in a map's frame.</summary>
    public CostLayer Load(OccupancyGrid map, Datum? datum, Action<string> warn)
    {
        (RasterFrame cells, float[] values) = RasterFile.IsRaster(Path) ? LoadRaster(map, datum, warn) : LoadRosMap();
        CheckCover(cells, map, warn);
        return new CostLayer(Name, cells, ToLevels(values, warn));
    }

    private static LayerFile Read(Field item, string name, string documentPath) =>
        new(
            name,
            InputFile.Beside(documentPath, item["file"].Text()),
            item.Optional("scale")?.Number(-MaxNumber, MaxNumber) ?? 1,
            item.Optional("missingValue")?.Number(-MaxNumber, MaxNumber)
        )
        {
            IsCriterion = item.Optional("criterion")?.Flag() ?? false,
        };

    private static LayerFile ReadClimb(Field item)
    {
        if (item.Optional("criterion") is { } criterion && !criterion.Flag())
            throw criterion.Error("must be true: the climb depends on the direction, so it cannot add to exposure.");
        double scale = item.Optional("scale")?.Number(0, Climb.MaxScale) ?? 1;
        return new LayerFile(Climb.ClimbName, Path: "", scale, MissingValue: null) { IsCriterion = true };
    }

    /// <summary>Limits name their criteria in any letter case.</summary>
    private static void CheckCriterion(Field item, string name, List<LayerFile> earlier)
    {
        if (earlier.Count == Criterion.MaxFurther)
            throw item.Error(
                $"is one criterion too many: the limit is {Criterion.MaxFurther}, besides distance and exposure."
            );
        string[] taken = [Criterion.DistanceName, Criterion.ExposureName, .. earlier.Select(other => other.Name)];
        if (taken.Contains(name, StringComparer.OrdinalIgnoreCase))
            throw item.Error($"is named {UserText.Quote(name)}, as another criterion is. Give it a name of its own.");
    }

    private Criterion LoadCriterion(OccupancyGrid map, Datum? datum, Action<string> warn)
    {
        if (!IsClimb)
            return new LayerCriterion(Load(map, datum, warn));
        if (map.Heights is not { } heights || Array.TrueForAll(heights, float.IsNaN))
        {
            throw new InputException(
                "The layer 'climb' needs a map with heights. Import it with an elevation file, or remove the layer."
            );
        }

        int unknown = 0;
        for (int cell = 0; cell < heights.Length; cell++)
            unknown += float.IsNaN(heights[cell]) && map.Cells[cell] == OccupancyGrid.Free ? 1 : 0;
        if (unknown > 0)
            warn($"{unknown} free cells have no height. For the climb, each takes the nearest height that is known.");
        return new Climb(map, Scale);
    }

    /// <summary>Over the width of a site, a projection is as good as straight.</summary>
    private (RasterFrame Cells, float[] Values) LoadRaster(OccupancyGrid map, Datum? datum, Action<string> warn)
    {
        if (datum is null)
        {
            throw new InputException(
                $"{Path}: the map has no datum, so this layer cannot be put on it. "
                    + "Give the map a datum, or give the layer as a ROS map."
            );
        }

        Raster raster = Raster.Load(Path, GeoBox.Around(map, datum), warn);
        if (raster.Values.Length == 0)
            throw Elsewhere();
        int width = raster.Placement.Width;
        int height = raster.Placement.Height;
        Point2 OnMap(double right, double down) =>
            datum.ToMap(raster.Placement.ToLatLon(new Point2(right * width, down * height)));

        Point2 acrossAll = OnMap(1, 0.5) - OnMap(0, 0.5);
        Point2 downAll = OnMap(0.5, 1) - OnMap(0.5, 0);
        Point2 corner = OnMap(0.5, 0.5) - (acrossAll + downAll) * 0.5;
        var cells = new RasterFrame(width, height, corner, acrossAll * (1.0 / width), downAll * (1.0 / height));
        return cells.IsSound ? (cells, raster.Values) : throw Elsewhere();
    }

    private (RasterFrame Cells, float[] Values) LoadRosMap()
    {
        OccupancyGrid grid = MapFile.Load(Path);
        if (YamlInput.Load(Path).Optional("mode")?.Text().Trim().ToUpperInvariant() is not ("SCALE" or "RAW"))
        {
            throw new InputException(
                $"{Path}: a layer's 'mode' must be scale or raw. In trinary mode its greys would be lost."
            );
        }

        float[] values = new float[grid.Cells.Length];
        for (int cell = 0; cell < values.Length; cell++)
            values[cell] = grid.Cells[cell] == OccupancyGrid.Unknown ? float.NaN : grid.Cells[cell];
        return (RasterFrame.Square(grid.Width, grid.Height, grid.Resolution, grid.Origin), values);
    }

    private void CheckCover(RasterFrame cells, OccupancyGrid map, Action<string> warn)
    {
        if (!cells.Overlaps(map))
            throw Elsewhere();
        if (!cells.Covers(map))
            warn($"{Path}: the layer {UserText.Quote(Name)} misses some free ground, and adds nothing there.");
    }

    private InputException Elsewhere() =>
        new($"{Path}: the layer {UserText.Quote(Name)} lies wholly off the map. Check its position and the map's.");

    /// <summary>Turns the values into levels in place.</summary>
    private float[] ToLevels(float[] values, Action<string> warn)
    {
        int missing = 0;
        int negative = 0;
        int huge = 0;
        foreach (ref float value in values.AsSpan())
        {
            missing += float.IsNaN(value) && MissingValue is null ? 1 : 0;
            double given = float.IsNaN(value) ? MissingValue ?? 0 : value;
            double level = Scale == 0 ? 0 : given * Scale;
            negative += level < 0 ? 1 : 0;
            huge += level > CostLayer.MaxLevel ? 1 : 0;
            value = (float)Math.Clamp(level, 0, CostLayer.MaxLevel);
        }

        void WarnOf(int count, string trouble)
        {
            if (count > 0)
                warn($"{Path}: {count} of {values.Length} cells of the layer {UserText.Quote(Name)} {trouble}");
        }

        WarnOf(missing, "have no data, and add nothing. Set its 'missingValue' to what they should count as.");
        WarnOf(negative, "are negative once scaled, and add nothing: no ground can take a cost away.");
        WarnOf(huge, $"are above {CostLayer.MaxLevel} a metre once scaled, and count as that. Check its 'scale'.");
        return values;
    }
}
