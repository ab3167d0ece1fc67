namespace VehiclePlanner.Maps;

/// <summary>
/// A cost per metre for each cell of a raster, such as a dose rate or the softness of the ground. It is constant within
/// a cell, and zero off the raster. It never changes.
/// </summary>
internal sealed class CostLayer
{
    private readonly float[] levels;
    private readonly Point2 intoCells;

    public CostLayer(string name, int width, int height, double resolution, Pose2 origin, float[] levels)
    {
        Name = name;
        Width = width;
        Height = height;
        Resolution = resolution;
        Origin = origin;
        this.levels = levels;
        intoCells = Point2.Polar(1 / resolution, -origin.Yaw);
    }

    public string Name { get; }

    public int Width { get; }

    public int Height { get; }

    public double Resolution { get; }

    public Pose2 Origin { get; }

    /// <summary>The cost per metre at a point.</summary>
    public double LevelAt(Point2 point)
    {
        Point2 inCells = ToCells(point);
        return LevelOfCell((int)Math.Floor(inCells.X), (int)Math.Floor(inCells.Y));
    }

    /// <summary>The cost of a straight segment, whose length the caller has worked out.</summary>
    public double Along(Point2 from, Point2 to, double length)
    {
        Point2 start = ToCells(from);
        Point2 end = ToCells(to);
        if (!CellBox.Clip(start, end, Width, Height, out double enter, out double leave))
            return 0;

        var walk = new CellWalk(start.Toward(end, enter), start.Toward(end, leave));
        double sum = 0;
        double level = 0;
        double entry = 0;
        while (walk.MoveNext())
        {
            sum += level * (walk.Entry - entry);
            level = LevelOfCell(walk.X, walk.Y);
            entry = walk.Entry;
        }

        sum += level * (1 - entry);
        return sum * (leave - enter) * length;
    }

    private Point2 ToCells(Point2 point) => (point - Origin.Position).Rotated(intoCells);

    private double LevelOfCell(int x, int y) =>
        (uint)x < (uint)Width && (uint)y < (uint)Height ? levels[y * Width + x] : 0;
}
