namespace VehiclePlanner.Maps;

/// <summary>
/// Marks the cells whose centres no solid cell hides. It goes outward through a wedge a column at a time, keeping the
/// ranges of slope that are still lit.
/// </summary>
internal sealed class WallSweep(OccupancyGrid grid, SeenCells seen)
{
    // Keeps light from leaking between cells that touch only at a corner.
    private const double Seam = 1e-9;

    // The slopes that reach this column, and those that get past it. The two arrays trade places after each column.
    private SlopeRange[] lit = new SlopeRange[2 * (grid.Width + grid.Height) + 8];
    private SlopeRange[] stillLit = new SlopeRange[2 * (grid.Width + grid.Height) + 8];
    private int litCount;

    /// <summary>Whether walls hide all the rest of the wedge.</summary>
    public bool IsDark => litCount == 0;

    public void BeginWedge()
    {
        lit[0] = new SlopeRange(-1 - Seam, 1 + Seam);
        litCount = 1;
    }

    /// <returns>How many cells it took.</returns>
    public int Sweep(Wedge wedge, int column)
    {
        // The column's two faces and its middle, as distances from the observer.
        double eyeAlong = wedge.EyeAlong;
        double eyeAcross = wedge.EyeAcross;
        double near = Math.Max(column - eyeAlong, Seam);
        double far = column + 1 - eyeAlong;
        double middle = column + 0.5 - eyeAlong;
        ReadOnlySpan<sbyte> cells = grid.Cells[wedge.IndexOf(column, 0)..];
        int kept = 0;
        int work = 1;
        foreach ((double low, double high) in lit.AsSpan(0, litCount))
        {
            int firstRow = (int)Math.Max(Math.Floor(eyeAcross + Math.Min(low * near, low * far)), 0);
            int lastRow = (int)Math.Min(Math.Floor(eyeAcross + Math.Max(high * near, high * far)), wedge.Rows - 1);
            if (middle > 0)
            {
                int firstLit = (int)Math.Max(Math.Ceiling(eyeAcross + low * middle - 0.5), firstRow);
                int lastLit = (int)Math.Min(Math.Floor(eyeAcross + high * middle - 0.5), lastRow);
                seen.Mark(wedge, column, firstLit, lastLit);
            }

            work += firstRow <= lastRow ? lastRow - firstRow + 1 : 0;
            double litFrom = low;
            for (int row = firstRow; row <= lastRow; row++)
            {
                if (!OccupancyGrid.IsSolid(cells[row * wedge.RowStride]))
                    continue;
                double bottom = row - eyeAcross;
                double top = bottom + 1;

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

    private record struct SlopeRange(double Low, double High);
}
