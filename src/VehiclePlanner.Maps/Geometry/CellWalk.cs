namespace VehiclePlanner.Maps;

/// <summary>
/// Visits, in order, every cell that a segment crosses. Coordinates are in cells and may lie off the grid.
/// </summary>
internal struct CellWalk
{
    private readonly int stepX;
    private readonly int stepY;

    // As fractions of the segment: from one grid line to the next, and from its start to the next grid line.
    private readonly double spanX;
    private readonly double spanY;
    private double nextX;
    private double nextY;
    private bool started;

    public CellWalk(Point2 from, Point2 to)
    {
        X = (int)Math.Floor(from.X);
        Y = (int)Math.Floor(from.Y);
        (stepX, spanX, nextX) = Axis(from.X - X, to.X - from.X);
        (stepY, spanY, nextY) = Axis(from.Y - Y, to.Y - from.Y);
    }

    public int X { get; private set; }

    public int Y { get; private set; }

    /// <summary>The fraction of the segment at which it enters the current cell.</summary>
    public double Entry { get; private set; }

    public bool MoveNext()
    {
        if (!started)
        {
            started = true;
            return true;
        }

        // Written so that NaN ends the walk.
        if (nextX < nextY)
        {
            Entry = nextX;
            nextX += spanX;
            X += stepX;
        }
        else
        {
            Entry = nextY;
            nextY += spanY;
            Y += stepY;
        }

        return Entry < 1;
    }

    private static (int Step, double Span, double Next) Axis(double withinCell, double delta) =>
        delta switch
        {
            > 0 => (1, 1 / delta, (1 - withinCell) / delta),
            < 0 => (-1, -1 / delta, -withinCell / delta),
            _ => (0, double.PositiveInfinity, double.PositiveInfinity),
        };
}
