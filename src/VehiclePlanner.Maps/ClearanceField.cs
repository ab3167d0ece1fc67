using System.Numerics;

namespace VehiclePlanner.Maps;

/// <summary>
/// How far any point is from the nearest blocked cell or the map's edge, never overestimated.
/// </summary>
/// <remarks>
/// The Euclidean distance transform is taken at cell corners, where it is exact: the point of a cell nearest to a corner is
/// itself a corner. Between samples it relies on d²(p) - |p|² being concave, which makes interpolation a lower bound.
/// </remarks>
internal sealed class ClearanceField
{
    private const double ShortestSplitCells = 0.25;

    private readonly int[] squared;

    public ClearanceField(OccupancyGrid grid, Func<sbyte, bool> isBlocked, bool edgeBlocks = true)
    {
        Grid = grid;
        Stride = grid.Width + 1;
        squared = new int[Stride * (grid.Height + 1)];
        MarkBlockedCorners(isBlocked, edgeBlocks);
        SweepColumns();
        SweepRows();
    }

    public OccupancyGrid Grid { get; }

    /// <summary>Corners in a row.</summary>
    public int Stride { get; }

    /// <summary>The squared clearance of every corner in cells, row after row.</summary>
    public ReadOnlySpan<int> Corners => squared;

    /// <summary>The ground that a vehicle may use: free cells, and unknown ones only if allowed.</summary>
    public static ClearanceField ForDriving(OccupancyGrid grid, bool allowUnknown) =>
        new(grid, cell => cell != OccupancyGrid.Free && !(allowUnknown && cell == OccupancyGrid.Unknown));

    /// <summary>Clearance in metres at a point of the map frame; zero off the map.</summary>
    public double At(Point2 point) => Math.Sqrt(SquaredAtCells(Grid.ToCells(point))) * Grid.Resolution;

    /// <summary>Whether a disc can slide from one point of the map frame to another without touching anything.</summary>
    public bool IsClear(Point2 from, Point2 to, double radius)
    {
        Point2 a = Grid.ToCells(from);
        Point2 b = Grid.ToCells(to);
        double radiusCells = radius / Grid.Resolution;
        return IsClearInCells(a, SquaredAtCells(a), b, SquaredAtCells(b), radiusCells * radiusCells);
    }

    public double SquaredAtCells(Point2 at)
    {
        if (!Grid.ContainsCells(at))
            return 0;
        int x = (int)at.X;
        int y = (int)at.Y;
        int corner = y * Stride + x;
        double u = at.X - x;
        double v = at.Y - y;
        double below = squared[corner] + u * (squared[corner + 1] - squared[corner]);
        double above = squared[corner + Stride] + u * (squared[corner + Stride + 1] - squared[corner + Stride]);
        double bound = below + v * (above - below) - u * (1 - u) - v * (1 - v);
        return bound > 0 ? bound : 0;
    }

    /// <summary>Halves the segment until the clearances at its ends prove every point between them clear.</summary>
    public bool IsClearInCells(Point2 a, double squaredAtA, Point2 b, double squaredAtB, double squaredRadius)
    {
        double lower = squaredAtA < squaredAtB ? squaredAtA : squaredAtB;
        if (lower < squaredRadius || lower <= 0)
            return false;
        double squaredLength = (b - a).LengthSquared;
        double rise = Math.Abs(squaredAtA - squaredAtB);
        if (rise >= squaredLength)
            return true;
        double dip = (squaredLength - rise) * (squaredLength - rise) / (4 * squaredLength);
        if (lower - dip > squaredRadius)
            return true;
        if (squaredLength < ShortestSplitCells * ShortestSplitCells)
            return false;
        Point2 middle = (a + b) * 0.5;
        double squaredAtMiddle = SquaredAtCells(middle);
        return IsClearInCells(a, squaredAtA, middle, squaredAtMiddle, squaredRadius)
            && IsClearInCells(middle, squaredAtMiddle, b, squaredAtB, squaredRadius);
    }

    private void MarkBlockedCorners(Func<sbyte, bool> isBlocked, bool edgeBlocks)
    {
        Span<bool> blocked = stackalloc bool[256];
        for (int value = 0; value < 256; value++)
            blocked[value] = isBlocked((sbyte)value);
        squared.AsSpan().Fill(MapLimits.MapSide);
        for (int y = 0; y < Grid.Height; y++)
        {
            ReadOnlySpan<sbyte> row = Grid.Cells.Slice(y * Grid.Width, Grid.Width);
            for (int x = 0, corner = y * Stride; x < row.Length; x++, corner++)
            {
                if (blocked[(byte)row[x]])
                    squared[corner] = squared[corner + 1] = squared[corner + Stride] = squared[corner + Stride + 1] = 0;
            }

            if (edgeBlocks)
                squared[y * Stride] = squared[y * Stride + Grid.Width] = 0;
        }

        if (edgeBlocks)
        {
            squared.AsSpan(0, Stride).Clear();
            squared.AsSpan(Grid.Height * Stride).Clear();
        }
    }

    private void SweepColumns()
    {
        for (int row = 1; row <= Grid.Height; row++)
            StepFrom(row - 1, row);
        for (int row = Grid.Height - 1; row >= 0; row--)
            StepFrom(row + 1, row);
    }

    private void StepFrom(int fromRow, int toRow)
    {
        Span<int> from = squared.AsSpan(fromRow * Stride, Stride);
        Span<int> to = squared.AsSpan(toRow * Stride, Stride);
        int x = 0;
        for (; x + Vector<int>.Count <= to.Length; x += Vector<int>.Count)
            Vector.Min(new(to[x..]), new Vector<int>(from[x..]) + Vector<int>.One).CopyTo(to[x..]);
        for (; x < to.Length; x++)
            to[x] = Math.Min(to[x], from[x] + 1);
    }

    /// <summary>The lower envelope of parabolas, after Felzenszwalb and Huttenlocher.</summary>
    private void SweepRows()
    {
        int[] apex = new int[Stride];
        long[] lifted = new long[Stride];
        for (int start = 0; start < squared.Length; start += Stride)
        {
            Span<int> row = squared.AsSpan(start, Stride);
            int count = 0;
            for (int x = 0; x < row.Length; x++)
            {
                long value = (long)row[x] * row[x] + (long)x * x;
                while (
                    count > 1
                    && (value - lifted[count - 1]) * (apex[count - 1] - apex[count - 2])
                        <= (lifted[count - 1] - lifted[count - 2]) * (x - apex[count - 1])
                )
                {
                    count--;
                }

                (apex[count], lifted[count]) = (x, value);
                count++;
            }

            for (int x = 0, lowest = 0; x < row.Length; x++)
            {
                while (
                    lowest + 1 < count
                    && lifted[lowest + 1] - 2L * x * apex[lowest + 1] < lifted[lowest] - 2L * x * apex[lowest]
                )
                    lowest++;
                row[x] = (int)(lifted[lowest] - 2L * x * apex[lowest] + (long)x * x);
            }
        }
    }
}
