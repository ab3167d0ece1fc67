using VehiclePlanner.Maps;

namespace VehiclePlanner.Sites;

/// <summary>Judges slope on a file's own pixels, since resampling would soften a bank or a step.</summary>
internal sealed class Slopes
{
    /// <summary>Slope is judged over no less than about a wheel's size, or every stone in a fine survey would count.</summary>
    private const double MinSlopeStepMetres = 0.3;

    private readonly Raster raster;
    private readonly Point2 across;
    private readonly Point2 down;
    private readonly int step;
    private readonly int reach;
    private readonly double maxGrade;

    public Slopes(Raster raster, RasterPlacement whole, double cellMetres, double maxSlopeDegrees)
    {
        this.raster = raster;
        RasterPlacement placement = raster.Values.Length > 0 ? raster.Placement : whole;
        (across, down) = placement.StepsInMetres();
        double pixelMetres = placement.PixelMetres;
        int side = Math.Max(placement.Width, placement.Height);
        step = (int)Math.Clamp(MinSlopeStepMetres / pixelMetres, 1, side);
        reach = (int)Math.Min(cellMetres / pixelMetres / 2, side);
        maxGrade = Math.Tan(maxSlopeDegrees * Angles.Degree);
    }

    /// <summary>A cell that covers several pixels is steep if any of them is.</summary>
    public bool IsSteepAround(Point2 pixel)
    {
        if (!raster.Placement.Contains(pixel))
            return false;
        int span = reach / step * step;
        for (int y = (int)pixel.Y - span; y <= (int)pixel.Y + span; y += step)
        for (int x = (int)pixel.X - span; x <= (int)pixel.X + span; x += step)
        {
            if (Grade(x, y) > maxGrade)
                return true;
        }

        return false;
    }

    /// <summary>By Horn's method: the differences across three rows and three columns, the middle ones doubled.</summary>
    private double Grade(int x, int y)
    {
        if (float.IsNaN(raster[x, y]))
            return 0;
        double perColumn = MeanRise(x, y, step, 0) / step;
        double perRow = MeanRise(x, y, 0, step) / step;
        return (down * perColumn - across * perRow).Length / Math.Abs(across.Cross(down));
    }

    private double MeanRise(int x, int y, int dx, int dy)
    {
        double sum = 0;
        double weights = 0;
        for (int side = -1; side <= 1; side++)
        {
            double rise = Rise(x + side * dy, y + side * dx, dx, dy);
            if (double.IsNaN(rise))
                continue;
            int weight = side == 0 ? 2 : 1;
            sum += weight * rise;
            weights += weight;
        }

        return weights > 0 ? sum / weights : 0;
    }

    /// <summary>Beside a pixel with no data, it is taken on the other side alone.</summary>
    private double Rise(int x, int y, int dx, int dy)
    {
        float before = raster[x - dx, y - dy];
        float after = raster[x + dx, y + dy];
        if (float.IsNaN(before))
            return after - raster[x, y];
        return float.IsNaN(after) ? raster[x, y] - before : (after - before) / 2;
    }
}
