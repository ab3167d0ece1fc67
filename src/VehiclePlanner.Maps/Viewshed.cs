namespace VehiclePlanner.Maps;

/// <summary>
/// The cells whose centres an observer can see. Each of four 90° wedges is swept outward a column at a time, keeping
/// the ranges of slope that are still lit. The sweep can pause between columns, so that a deadline can interrupt it.
/// </summary>
internal sealed class Viewshed(OccupancyGrid grid)
{
    private const int Wedges = 4;

    // Keeps light from leaking between cells that touch only at a corner.
    private const double Seam = 1e-9;

    // A bit for each cell. A shift of a ulong uses only the low six bits of its count, which picks the bit in a word.
    private readonly ulong[] visible = new ulong[(grid.Cells.Length + 63) / 64];

    // The slopes that reach this column, and those that get past it. The two arrays trade places after each column.
    private SlopeRange[] lit = new SlopeRange[2 * (grid.Width + grid.Height) + 8];
    private SlopeRange[] stillLit = new SlopeRange[2 * (grid.Width + grid.Height) + 8];
    private int litCount;
    private int wedge = Wedges;
    private int column;
    private Point2 observer;

    public bool IsComplete => wedge == Wedges;

    /// <summary>Cells off the map count as seen: nothing is known to give cover there.</summary>
    public bool Sees(int x, int y)
    {
        if ((uint)x >= (uint)grid.Width || (uint)y >= (uint)grid.Height)
            return true;
        int cell = y * grid.Width + x;
        return ((visible[cell >> 6] >> cell) & 1) != 0;
    }

    /// <summary>Starts afresh from a point of the map frame, which may lie off the map.</summary>
    public void Begin(Point2 position)
    {
        Array.Clear(visible);
        observer = grid.ToCells(position);
        if (grid.ContainsCells(observer))
            MarkVisible((int)observer.X, (int)observer.Y);
        BeginWedge(0);
    }

    /// <summary>Sweeps one more column, and returns how many cells that took.</summary>
    public int Advance()
    {
        WedgeFrame frame = CurrentFrame();
        if (litCount == 0 || column >= frame.Columns)
        {
            BeginWedge(wedge + 1);
            return 1;
        }

        // The column's two faces and its middle, as distances from the observer.
        double eyeAlong = frame.EyeAlong;
        double eyeAcross = frame.EyeAcross;
        double near = Math.Max(column - eyeAlong, Seam);
        double far = column + 1 - eyeAlong;
        double middle = column + 0.5 - eyeAlong;
        int kept = 0;
        int work = 1;
        foreach ((double low, double high) in lit.AsSpan(0, litCount))
        {
            int firstRow = (int)Math.Max(Math.Floor(eyeAcross + Math.Min(low * near, low * far)), 0);
            int lastRow = (int)Math.Min(Math.Floor(eyeAcross + Math.Max(high * near, high * far)), frame.Rows - 1);
            double litFrom = low;
            for (int row = firstRow; row <= lastRow; row++)
            {
                work++;
                (int x, int y) = ToCell(column, row);
                double bottom = row - eyeAcross;
                double top = bottom + 1;
                double centre = bottom + 0.5;
                if (middle > 0 && centre >= low * middle && centre <= high * middle)
                    MarkVisible(x, y);
                if (!OccupancyGrid.IsSolid(grid[x, y]))
                    continue;

                // An observer on top of a thin wall is not blinded by it.
                if (column <= eyeAlong && bottom <= 0 && top >= 0)
                    continue;
                double shadowLow = bottom / (bottom >= 0 ? far : near) - Seam;
                double shadowHigh = top / (top >= 0 ? near : far) + Seam;
                Keep(litFrom, Math.Min(shadowLow, high), ref kept);
                litFrom = Math.Max(litFrom, shadowHigh);
            }

            Keep(litFrom, high, ref kept);
        }

        SlopeRange[] spare = lit;
        lit = stillLit;
        stillLit = spare;
        litCount = kept;
        column++;
        return work;
    }

    private void Keep(double low, double high, ref int kept)
    {
        if (low >= high)
            return;

        // Out of room: joining two ranges overstates what is seen, which is the safe side.
        if (kept == stillLit.Length)
        {
            stillLit[kept - 1].High = high;
            return;
        }

        stillLit[kept] = new SlopeRange(low, high);
        kept++;
    }

    private void BeginWedge(int next)
    {
        wedge = next;
        lit[0] = new SlopeRange(-1 - Seam, 1 + Seam);
        litCount = 1;
        column = (int)Math.Clamp(Math.Floor(CurrentFrame().EyeAlong), 0, MapLimits.MapSide);
    }

    private WedgeFrame CurrentFrame() =>
        wedge switch
        {
            0 => new(observer.X, observer.Y, grid.Width, grid.Height),
            1 => new(grid.Width - observer.X, observer.Y, grid.Width, grid.Height),
            2 => new(observer.Y, observer.X, grid.Height, grid.Width),
            _ => new(grid.Height - observer.Y, observer.X, grid.Height, grid.Width),
        };

    private (int X, int Y) ToCell(int along, int across) =>
        wedge switch
        {
            0 => (along, across),
            1 => (grid.Width - 1 - along, across),
            2 => (across, along),
            _ => (across, grid.Height - 1 - along),
        };

    private void MarkVisible(int x, int y)
    {
        int cell = y * grid.Width + x;
        visible[cell >> 6] |= 1UL << cell;
    }

    private record struct SlopeRange(double Low, double High);

    /// <summary>The observer and the grid's size, turned so that the wedge opens toward higher columns.</summary>
    private readonly record struct WedgeFrame(double EyeAlong, double EyeAcross, int Columns, int Rows);
}
