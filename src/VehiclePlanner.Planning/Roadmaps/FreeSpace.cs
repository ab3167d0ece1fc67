using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>Where the centre of a disc may be, in cell coordinates, and the lattice of cell corners that lie there.</summary>
internal sealed class FreeSpace
{
    private readonly ClearanceField clearance;
    private readonly double squaredRadius;

    public FreeSpace(ClearanceField clearance, double radius)
    {
        this.clearance = clearance;
        squaredRadius = Math.Pow(radius / clearance.Grid.Resolution, 2);

        // Half a square cell to spare keeps the step to any of the eight neighbouring corners clear as well.
        LeastSquaredClearance = (int)Math.Min(squaredRadius + 1.5, int.MaxValue);
    }

    /// <summary>What a corner needs to be passable.</summary>
    public int LeastSquaredClearance { get; }

    public ReadOnlySpan<int> Corners => clearance.Corners;

    public int Stride => clearance.Stride;

    public Point2 PointOf(int corner) => new(corner % Stride, corner / Stride);

    public double SquaredClearance(Point2 at) => clearance.SquaredAtCells(at);

    public bool IsClear(Point2 a, Point2 b) => IsClear(a, SquaredClearance(a), b, SquaredClearance(b));

    public bool IsClear(Point2 a, double squaredAtA, Point2 b, double squaredAtB) =>
        clearance.IsClearInCells(a, squaredAtA, b, squaredAtB, squaredRadius);

    /// <summary>The passable corners along a Z-order curve, so that a run of them is a compact patch of ground.</summary>
    public List<int> PassableCorners()
    {
        int count = 0;
        foreach (int squared in Corners)
            count += squared >= LeastSquaredClearance ? 1 : 0;
        List<int> passable = new(count);
        Collect(passable, 0, 0, Math.Max(2 << int.Log2(Math.Max(Stride, clearance.Grid.Height)), 4));
        return passable;
    }

    private void Collect(List<int> passable, int left, int bottom, int side)
    {
        int width = clearance.Grid.Width;
        int height = clearance.Grid.Height;
        if (left >= width || bottom >= height)
            return;
        if (side > 4)
        {
            for (int quarter = 0; quarter < 4; quarter++)
                Collect(passable, left + (quarter & 1) * side / 2, bottom + (quarter >> 1) * side / 2, side / 2);
            return;
        }

        ReadOnlySpan<int> corners = Corners;
        for (int y = bottom; y < Math.Min(bottom + side, height); y++)
        {
            for (
                int corner = y * Stride + left, end = y * Stride + Math.Min(left + side, width);
                corner < end;
                corner++
            )
            {
                if (corners[corner] >= LeastSquaredClearance)
                    passable.Add(corner);
            }
        }
    }
}
