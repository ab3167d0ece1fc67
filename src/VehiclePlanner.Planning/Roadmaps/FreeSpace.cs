using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>
/// Where the centre of a disc may be, in cell coordinates, and the lattice of cell corners that lie there.
/// </summary>
internal sealed class FreeSpace
{
    // Squares of this many corners a side are listed row by row, and not split further.
    private const int LeafSide = 4;

    private readonly ClearanceField clearance;
    private readonly double squaredRadius;

    public FreeSpace(ClearanceField clearance, double radius)
    {
        this.clearance = clearance;
        squaredRadius = Math.Pow(radius / clearance.Grid.Resolution, 2);

        // Half a square cell to spare keeps the step to any of the eight neighbouring corners clear as well.
        MinSquaredClearance = (int)Math.Min(squaredRadius + 1.5, int.MaxValue);
    }

    /// <summary>What a corner needs to be passable.</summary>
    public int MinSquaredClearance { get; }

    public ReadOnlySpan<int> Corners => clearance.Corners;

    public int Stride => clearance.Stride;

    public Point2 PointOf(int corner) => new(corner % Stride, corner / Stride);

    public double SquaredClearance(Point2 at) => clearance.SquaredAtCells(at);

    public bool IsClear(Point2 a, Point2 b) => IsClear(a, SquaredClearance(a), b, SquaredClearance(b));

    public bool IsClear(Point2 a, double squaredAtA, Point2 b, double squaredAtB) =>
        clearance.IsClearInCells(a, squaredAtA, b, squaredAtB, squaredRadius);

    /// <summary>
    /// The passable corners along a Z-order curve, so that a run of them is a compact patch of ground.
    /// </summary>
    public List<int> PassableCorners()
    {
        int count = 0;
        foreach (int squared in Corners)
            count += squared >= MinSquaredClearance ? 1 : 0;
        List<int> passable = new(count);
        int coveringSide = 2 << int.Log2(Math.Max(Stride, clearance.Grid.Height));
        Collect(passable, left: 0, bottom: 0, Math.Max(coveringSide, LeafSide));
        return passable;
    }

    private void Collect(List<int> passable, int left, int bottom, int side)
    {
        int width = clearance.Grid.Width;
        int height = clearance.Grid.Height;
        if (left >= width || bottom >= height)
            return;
        if (side > LeafSide)
        {
            int half = side / 2;
            Collect(passable, left, bottom, half);
            Collect(passable, left + half, bottom, half);
            Collect(passable, left, bottom + half, half);
            Collect(passable, left + half, bottom + half, half);
            return;
        }

        ReadOnlySpan<int> corners = Corners;
        int right = Math.Min(left + side, width);
        int top = Math.Min(bottom + side, height);
        for (int y = bottom; y < top; y++)
        {
            int rowStart = y * Stride;
            for (int corner = rowStart + left; corner < rowStart + right; corner++)
            {
                if (corners[corner] >= MinSquaredClearance)
                    passable.Add(corner);
            }
        }
    }
}
