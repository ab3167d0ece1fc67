using System.Runtime.CompilerServices;

namespace VehiclePlanner.Maps;

/// <summary>
/// How far any point is from the nearest blocked cell or the map's edge, never overestimated.
/// </summary>
/// <remarks>
/// The Euclidean distance transform is taken at cell corners, where it is exact: the point of a cell nearest to a
/// corner is itself a corner. Between samples it relies on d²(p) - |p|² being concave, which makes interpolation a
/// lower bound.
/// </remarks>
internal sealed class ClearanceField
{
    // A segment this short that still cannot be proved clear counts as blocked.
    private const double ShortestSplitCells = 0.25;

    private readonly int[] squared;

    public ClearanceField(OccupancyGrid grid, Func<sbyte, bool> isBlocked, bool edgeBlocks = true)
    {
        Grid = grid;
        Stride = grid.Width + 1;
        squared = DistanceTransform.SquaredAtCorners(grid, isBlocked, edgeBlocks);
    }

    public OccupancyGrid Grid { get; }

    /// <summary>Corners in a row.</summary>
    public int Stride { get; }

    /// <summary>The squared clearance of every corner in cells, row after row.</summary>
    public ReadOnlySpan<int> Corners => squared;

    /// <summary>The ground that a vehicle may use: free cells, and unknown ones only if allowed.</summary>
    public static ClearanceField ForDriving(OccupancyGrid grid, bool allowUnknown)
    {
        bool IsDrivable(sbyte cell) => cell == OccupancyGrid.Free || (allowUnknown && cell == OccupancyGrid.Unknown);

        return new ClearanceField(grid, isBlocked: cell => !IsDrivable(cell));
    }

    /// <summary>Clearance in metres at a point of the map frame; zero off the map.</summary>
    public double At(Point2 point) => Math.Sqrt(SquaredAtCells(Grid.ToCells(point))) * Grid.Resolution;

    /// <summary>
    /// Whether a disc can slide from one point of the map frame to another without touching anything.
    /// </summary>
    public bool IsClear(Point2 from, Point2 to, double radius)
    {
        Point2 a = Grid.ToCells(from);
        Point2 b = Grid.ToCells(to);
        double radiusCells = radius / Grid.Resolution;
        return IsClearInCells(a, SquaredAtCells(a), b, SquaredAtCells(b), radiusCells * radiusCells);
    }

    /// <summary>The squared clearance in cells, at a point given in cell coordinates.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double SquaredAtCells(Point2 at)
    {
        if (!Grid.ContainsCells(at))
            return 0;
        int x = double.ConvertToIntegerNative<int>(at.X);
        int y = double.ConvertToIntegerNative<int>(at.Y);
        int corner = y * Stride + x;
        double u = at.X - x;
        double v = at.Y - y;

        // Bilinear interpolation, less the most that the squared distance can sag between the corners.
        double below = squared[corner] + u * (squared[corner + 1] - squared[corner]);
        double above = squared[corner + Stride] + u * (squared[corner + Stride + 1] - squared[corner + Stride]);
        double bound = below + v * (above - below) - u * (1 - u) - v * (1 - v);
        return bound > 0 ? bound : 0;
    }

    /// <summary>The same as <see cref="IsClear"/>, in cells, for ends whose squared clearances are known.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsClearInCells(Point2 a, double squaredAtA, Point2 b, double squaredAtB, double squaredRadius)
    {
        // The usual case: both ends have room for twice the deepest dip that there can be between them.
        double ample = squaredRadius + (b - a).LengthSquared / 2;
        return double.MinNative(squaredAtA, squaredAtB) > ample
            || IsClearByHalving(a, squaredAtA, b, squaredAtB, squaredRadius);
    }

    /// <summary>Halves the segment until the clearances at its ends prove every point between them clear.</summary>
    private bool IsClearByHalving(Point2 a, double squaredAtA, Point2 b, double squaredAtB, double squaredRadius)
    {
        double lower = squaredAtA < squaredAtB ? squaredAtA : squaredAtB;
        if (lower < squaredRadius || lower <= 0)
            return false;

        // Along the segment the squared clearance stays above a parabola through its values at the ends. That is lowest
        // either at an end, or a dip below the lower end.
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
        return IsClearByHalving(a, squaredAtA, middle, squaredAtMiddle, squaredRadius)
            && IsClearByHalving(middle, squaredAtMiddle, b, squaredAtB, squaredRadius);
    }
}
