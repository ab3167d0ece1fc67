namespace VehiclePlanner.Sites;

/// <summary>A map's heights and its steep ground, from elevation files. Where they overlap, the first counts.</summary>
internal sealed class Terrain(PlaneGrid grid, double maxSlopeDegrees)
{
    /// <summary>From the Dead Sea's shore to Everest. Anything else is a mark of no data that the file did not declare.</summary>
    private const double LowestMetres = -500;
    private const double HighestMetres = 9000;

    /// <summary>Heights are rounded to under a centimetre, so that they pack well in a recording.</summary>
    private const float StepsPerMetre = 128;

    /// <summary>NaN where no file has one. Null until a file is added.</summary>
    public float[]? Heights { get; private set; }

    public bool[] IsSteep { get; private set; } = [];

    /// <param name="file">Its first band is heights.</param>
    /// <param name="metresPerUnit">Of those heights.</param>
    /// <param name="warn">Told of heights that cannot be.</param>
    public void Add(RasterFile file, double metresPerUnit, Action<string> warn)
    {
        Raster raster = file.ReadValues(grid.Bounds);
        int impossible = ToMetres(raster.Values, metresPerUnit);
        if (impossible > 0)
            warn(
                $"{file.Path}: {impossible} heights are below {LowestMetres} m or above {HighestMetres} m, and count as no data. If they are feet, give --height-unit feet."
            );

        float[] heights = raster.Placement.Resample(grid, raster.Interpolated);
        bool[] isSteep = raster.Placement.Resample(
            grid,
            new Slopes(raster, file.Placement, grid.Resolution, maxSlopeDegrees).IsSteepAround
        );
        if (Array.TrueForAll(heights, float.IsNaN))
            warn($"{file.Path}: it has no heights within the map. It covers {file.Placement.Bounds}.");
        for (int cell = 0; cell < heights.Length; cell++)
        {
            heights[cell] = MathF.Round(heights[cell] * StepsPerMetre) / StepsPerMetre;
            if (Heights is null || float.IsNaN(Heights[cell]))
                continue;
            heights[cell] = Heights[cell];
            isSteep[cell] = IsSteep[cell];
        }

        Heights = heights;
        IsSteep = isSteep;
    }

    private static int ToMetres(float[] values, double metresPerUnit)
    {
        int impossible = 0;
        for (int pixel = 0; pixel < values.Length; pixel++)
        {
            double metres = values[pixel] * metresPerUnit;
            bool isImpossible = metres is < LowestMetres or > HighestMetres;
            values[pixel] = isImpossible ? float.NaN : (float)metres;
            if (isImpossible)
                impossible++;
        }

        return impossible;
    }
}
