using System.Runtime.CompilerServices;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>
/// Where the centre of a disc may be, in cell coordinates, and the lattice of cell corners that lie there.
/// </summary>
internal sealed class FreeSpace
{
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

    /// <summary>In cells.</summary>
    public int Width => clearance.Grid.Width;

    public int Height => clearance.Grid.Height;

    public Point2 PointOf(int corner) => new(corner % Stride, corner / Stride);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double SquaredClearance(Point2 at) => clearance.SquaredAtCells(at);

    public bool IsClear(Point2 a, Point2 b) => IsClear(a, SquaredClearance(a), b, SquaredClearance(b));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsClear(Point2 a, double squaredAtA, Point2 b, double squaredAtB) =>
        clearance.IsClearInCells(a, squaredAtA, b, squaredAtB, squaredRadius);
}
