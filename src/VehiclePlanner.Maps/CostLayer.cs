namespace VehiclePlanner.Maps;

/// <summary>
/// A cost per metre for each cell of a raster, such as a dose rate or the softness of the ground. It is constant within
/// a cell, and zero off the raster. It never changes.
/// </summary>
public sealed class CostLayer
{
    /// <summary>Keeps the cost of any route within what the search can count.</summary>
    internal const float MaxLevel = 1e6f;

    private readonly float[] levels;

    /// <summary>Makes a layer from a copy of <paramref name="levels"/>.</summary>
    /// <param name="name">What it stands for.</param>
    /// <param name="width">Cells in a row.</param>
    /// <param name="height">Rows.</param>
    /// <param name="resolution">A cell's side in metres.</param>
    /// <param name="origin">The lower-left corner in the map frame.</param>
    /// <param name="levels">Costs per metre from 0 to a million, row after row, the bottom row first.</param>
    public CostLayer(string name, int width, int height, double resolution, Pose2 origin, ReadOnlySpan<float> levels)
        : this(name, RasterFrame.Square(width, height, resolution, origin), levels.ToArray()) { }

    /// <summary>Keeps <paramref name="levels"/> itself.</summary>
    internal CostLayer(string name, RasterFrame cells, float[] levels)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(cells.Width);
        ArgumentOutOfRangeException.ThrowIfNegative(cells.Height);
        ArgumentOutOfRangeException.ThrowIfNotEqual(levels.Length, (long)cells.Width * cells.Height);
        if (!cells.IsSound)
            throw new ArgumentException("The resolution must be positive, and it and the origin finite.");
        if (!Array.TrueForAll(levels, level => level is >= 0 and <= MaxLevel))
            throw new ArgumentException($"Every level must be from 0 to {MaxLevel}.", nameof(levels));
        Name = name;
        Cells = cells;
        this.levels = levels;
    }

    /// <summary>What it stands for.</summary>
    public string Name { get; }

    internal RasterFrame Cells { get; }

    internal ReadOnlySpan<float> Levels => levels;

    /// <summary>The cost per metre at a point.</summary>
    internal double LevelAt(Point2 point)
    {
        Point2 inCells = Cells.ToCells(point);
        return LevelOfCell((int)Math.Floor(inCells.X), (int)Math.Floor(inCells.Y));
    }

    /// <summary>The cost of a straight segment, whose length the caller has worked out.</summary>
    internal double Along(Point2 from, Point2 to, double length)
    {
        Point2 start = Cells.ToCells(from);
        Point2 end = Cells.ToCells(to);
        if (!CellBox.Clip(start, end, Cells.Width, Cells.Height, out double enter, out double leave))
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

    private double LevelOfCell(int x, int y) =>
        (uint)x < (uint)Cells.Width && (uint)y < (uint)Cells.Height ? levels[y * Cells.Width + x] : 0;
}
