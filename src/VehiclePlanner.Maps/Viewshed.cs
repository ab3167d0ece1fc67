namespace VehiclePlanner.Maps;

/// <summary>
/// The cells whose centres an observer can see. Each of four 90° wedges is swept outward a column at a time, keeping the
/// ranges of slope that are still lit. The sweep can pause between columns, so that a deadline can interrupt it.
/// </summary>
internal sealed class Viewshed(OccupancyGrid grid)
{
    private const int Wedges = 4;

    // Keeps light from leaking between cells that touch only at a corner.
    private const double Seam = 1e-9;

    private readonly ulong[] visible = new ulong[(grid.Cells.Length + 63) / 64];
    private (double Low, double High)[] lit = new (double, double)[2 * (grid.Width + grid.Height) + 8];
    private (double Low, double High)[] stillLit = new (double, double)[2 * (grid.Width + grid.Height) + 8];
    private int litCount;
    private int wedge = Wedges;
    private int column;
    private Point2 observer;

    public bool IsComplete => wedge == Wedges;

    /// <summary>Cells off the map count as seen: nothing is known to give cover there.</summary>
    public bool Sees(int x, int y)
    {
        int cell = y * grid.Width + x;
        return (uint)x >= (uint)grid.Width || (uint)y >= (uint)grid.Height || (visible[cell >> 6] >> cell & 1) != 0;
    }

    /// <summary>Starts afresh from a point of the map frame, which may lie off the map.</summary>
    public void Begin(Point2 position)
    {
        Array.Clear(visible);
        observer = grid.ToCells(position);
        if (grid.ContainsCells(observer))
            Light((int)observer.X, (int)observer.Y);
        BeginWedge(0);
    }

    /// <summary>Sweeps one more column, and returns how many cells that took.</summary>
    public int Advance()
    {
        (double eyeAlong, double eyeAcross, int columns, int rows) = WedgeGeometry();
        if (litCount == 0 || column >= columns)
        {
            BeginWedge(wedge + 1);
            return 1;
        }

        double near = Math.Max(column - eyeAlong, Seam);
        double far = column + 1 - eyeAlong;
        double middle = column + 0.5 - eyeAlong;
        int kept = 0;
        int work = 1;
        foreach ((double low, double high) in lit.AsSpan(0, litCount))
        {
            int firstRow = (int)Math.Max(Math.Floor(eyeAcross + Math.Min(low * near, low * far)), 0);
            int lastRow = (int)Math.Min(Math.Floor(eyeAcross + Math.Max(high * near, high * far)), rows - 1);
            double open = low;
            for (int row = firstRow; row <= lastRow; row++, work++)
            {
                (int x, int y) = ToCell(column, row);
                double bottom = row - eyeAcross;
                double top = bottom + 1;
                double centre = bottom + 0.5;
                if (middle > 0 && centre >= low * middle && centre <= high * middle)
                    Light(x, y);

                // An observer on top of a thin wall is not blinded by it.
                if (!OccupancyGrid.IsSolid(grid[x, y]) || (column <= eyeAlong && bottom <= 0 && top >= 0))
                    continue;
                double shadowLow = bottom / (bottom >= 0 ? far : near) - Seam;
                double shadowHigh = top / (top >= 0 ? near : far) + Seam;
                Keep(open, Math.Min(shadowLow, high), ref kept);
                open = Math.Max(open, shadowHigh);
            }

            Keep(open, high, ref kept);
        }

        (lit, stillLit, litCount) = (stillLit, lit, kept);
        column++;
        return work;
    }

    private void Keep(double low, double high, ref int kept)
    {
        if (low >= high)
            return;

        // Out of room: joining two ranges overstates what is seen, which is the safe side.
        if (kept == stillLit.Length)
            stillLit[kept - 1].High = high;
        else
            stillLit[kept++] = (low, high);
    }

    private void BeginWedge(int next)
    {
        wedge = next;
        (lit[0], litCount) = ((-1 - Seam, 1 + Seam), 1);
        column = (int)Math.Clamp(Math.Floor(WedgeGeometry().EyeAlong), 0, MapLimits.MapSide);
    }

    private (double EyeAlong, double EyeAcross, int Columns, int Rows) WedgeGeometry() =>
        wedge switch
        {
            0 => (observer.X, observer.Y, grid.Width, grid.Height),
            1 => (grid.Width - observer.X, observer.Y, grid.Width, grid.Height),
            2 => (observer.Y, observer.X, grid.Height, grid.Width),
            _ => (grid.Height - observer.Y, observer.X, grid.Height, grid.Width),
        };

    private (int X, int Y) ToCell(int along, int across) =>
        wedge switch
        {
            0 => (along, across),
            1 => (grid.Width - 1 - along, across),
            2 => (across, along),
            _ => (across, grid.Height - 1 - along),
        };

    private void Light(int x, int y)
    {
        int cell = y * grid.Width + x;
        visible[cell >> 6] |= 1UL << cell;
    }
}
