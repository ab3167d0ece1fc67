using VehiclePlanner.Maps;

namespace VehiclePlanner.Sites;

/// <summary>
/// Where a raster lies on the Earth. In pixel coordinates, pixel (i, j) spans i to i + 1 and j to j + 1, and the row
/// that the file has first is row 0.
/// </summary>
/// <param name="Width">Pixels in a row.</param>
/// <param name="Height">Rows.</param>
/// <param name="System">That of the three points.</param>
/// <param name="Corner">The outer corner of the first pixel.</param>
/// <param name="Across">From one pixel to the next in its row.</param>
/// <param name="Down">From one row to the next.</param>
internal sealed record RasterPlacement(
    int Width,
    int Height,
    CoordinateSystem System,
    Point2 Corner,
    Point2 Across,
    Point2 Down
)
{
    /// <summary>So that pixels at the edge of what is wanted still have neighbours, for interpolation and slope.</summary>
    private const int MarginPixels = 3;

    /// <summary>A projection is worked out at every so many cells, and is as good as straight in between.</summary>
    private const int ExactEveryCells = 32;

    public GeoBox Bounds => GeoBox.Around(GeoBox.EdgeOf(Width, Height).Select(ToLatLon));

    /// <summary>The shorter side of a pixel in the middle.</summary>
    public double PixelMetres
    {
        get
        {
            (Point2 across, Point2 down) = StepsInMetres();
            return Math.Min(across.Length, down.Length);
        }
    }

    /// <summary>Throws unless all of it is on the Earth.</summary>
    public void Check(string path)
    {
        bool hasArea = Math.Abs(Across.Cross(Down)) > 0;
        bool isOnEarth = GeoBox.EdgeOf(Width, Height).All(pixel => System.ToLatLon(ToSystem(pixel)) is not null);
        if (!hasArea || !isOnEarth || !(PixelMetres > 0))
            throw new InputException(
                $"{path}: its corner {Corner} and its pixel size do not fit its coordinate system. Check them with gdalinfo."
            );
    }

    /// <summary><see cref="Across"/> and <see cref="Down"/> as true metres east and north, in the middle.</summary>
    public (Point2 Across, Point2 Down) StepsInMetres()
    {
        var middle = new Point2(Width / 2.0, Height / 2.0);
        LatLon centre = ToLatLon(middle);
        var plane = new Datum(centre.Latitude, centre.Longitude, 0);
        Point2 across = plane.ToMap(ToLatLon(middle + new Point2(0.5, 0)));
        Point2 down = plane.ToMap(ToLatLon(middle + new Point2(0, 0.5)));
        return (across * 2, down * 2);
    }

    public LatLon ToLatLon(Point2 pixel) => System.ToLatLon(ToSystem(pixel)) ?? new LatLon(double.NaN, double.NaN);

    public Point2 ToPixels(LatLon place)
    {
        Point2 point = System.FromLatLon(place);
        if (System.Projection is null)
            point = point with { X = GeoBox.LongitudeNear(point.X, ToSystem(new Point2(Width / 2.0, Height / 2.0)).X) };
        Point2 offset = point - Corner;
        return new Point2(offset.Cross(Down), Across.Cross(offset)) * (1 / Across.Cross(Down));
    }

    /// <summary>False for NaN too.</summary>
    public bool Contains(Point2 pixel) => pixel.X >= 0 && pixel.X < Width && pixel.Y >= 0 && pixel.Y < Height;

    /// <summary>The pixels that cover a box, or all of them. It is empty if the box is elsewhere.</summary>
    public PixelWindow WindowOver(GeoBox? box)
    {
        if (box is null)
            return new PixelWindow(0, 0, Width, Height);
        if (box.Value.Intersection(Bounds) is not { } shared)
            return new PixelWindow(0, 0, 0, 0);
        Point2[] edge = [.. shared.Edge().Select(ToPixels)];
        int left = (int)Math.Clamp(edge.Min(pixel => pixel.X) - MarginPixels, 0, Width);
        int top = (int)Math.Clamp(edge.Min(pixel => pixel.Y) - MarginPixels, 0, Height);
        int right = (int)Math.Clamp(edge.Max(pixel => pixel.X) + MarginPixels + 1, left, Width);
        int bottom = (int)Math.Clamp(edge.Max(pixel => pixel.Y) + MarginPixels + 1, top, Height);
        return new PixelWindow(left, top, right - left, bottom - top);
    }

    /// <summary>Where the pixels that a window keeps lie.</summary>
    public RasterPlacement Of(PixelWindow window)
    {
        // A kept pixel grows about its centre.
        double growth = (window.Step - 1) / 2.0;
        Point2 corner = ToSystem(new Point2(window.Left - growth, window.Top - growth));
        return new RasterPlacement(
            window.Width,
            window.Height,
            System,
            corner,
            Across * window.Step,
            Down * window.Step
        );
    }

    /// <summary>Calls <paramref name="sample"/> with the centre of each cell, in pixel coordinates.</summary>
    public T[] Resample<T>(PlaneGrid grid, Func<Point2, T> sample)
    {
        var values = new T[grid.Width * grid.Height];
        Point2[] above = ExactRow(grid, 0);
        Point2[] below = above;
        for (int y = 0; y < grid.Height; y++)
        {
            if (y % ExactEveryCells == 0)
            {
                below = above;
                above = ExactRow(grid, y + ExactEveryCells);
            }

            double up = (y % ExactEveryCells + 0.5) / ExactEveryCells;
            for (int x = 0; x < grid.Width; x++)
            {
                int column = x / ExactEveryCells;
                Point2 left = below[column].Toward(above[column], up);
                Point2 right = below[column + 1].Toward(above[column + 1], up);
                values[y * grid.Width + x] = sample(left.Toward(right, (x % ExactEveryCells + 0.5) / ExactEveryCells));
            }
        }

        return values;
    }

    private Point2[] ExactRow(PlaneGrid grid, int y)
    {
        var row = new Point2[grid.Width / ExactEveryCells + 2];
        for (int column = 0; column < row.Length; column++)
            row[column] = ToPixels(grid.ToLatLon(new Point2(column * ExactEveryCells, y)));
        return row;
    }

    private Point2 ToSystem(Point2 pixel) => Corner + Across * pixel.X + Down * pixel.Y;
}
