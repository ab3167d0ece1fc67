using VehiclePlanner.Maps;

namespace VehiclePlanner.Mission;

/// <summary>
/// The ground that a beam has crossed or the body has stood on of late, in the odometry frame. The grid wraps round,
/// so it follows the vehicle without ever being moved.
/// </summary>
internal sealed class SeenGround(Footprint body)
{
    /// <summary>Long enough to drive into a lane, wait there, and back all the way out.</summary>
    public const double MemorySeconds = 120;

    /// <summary>A point this deep inside the body lies in a cell that counts as stood on.</summary>
    public const double InsetMetres = 0.02;

    private const double CellMetres = 0.05;
    private const double StoodOnMarginMetres = 0.02;
    private const int SideBits = 9;
    private const int Side = 1 << SideBits;

    /// <summary>Past the stopping distance at any speed.</summary>
    private const double RayMetres = 2.5;

    // Rays this far apart, in steps this long, leave out no cell.
    private const double RayRadians = 0.8 * Angles.Degree;
    private const double RayStepMetres = 0.035;

    private readonly Cell[] cells = new Cell[Side * Side];
    private double now;

    /// <summary>Rises to forget all at once.</summary>
    private int generation = 1;

    public void Clear() => generation++;

    public bool IsSeen(Point2 point) => IsSeen(IndexOf(point.X), IndexOf(point.Y));

    public void Forget(Point2 point) => At(IndexOf(point.X), IndexOf(point.Y)) = default;

    public void Add(PlacedScan placed, Pose2 vehicle)
    {
        now = placed.Scan.Time;
        ReadOnlySpan<float> ranges = placed.Scan.Ranges;
        int beamsPerRay = Math.Max((int)(RayRadians / Math.Abs(placed.Scan.Step)), 1);
        for (int first = 0; first < ranges.Length; first += beamsPerRay)
        {
            ReadOnlySpan<float> bundle = ranges.Slice(first, Math.Min(beamsPerRay, ranges.Length - first));
            MarkRay(placed.Scanner.Position, placed.DirectionOf(first + bundle.Length / 2), FreeLength(bundle));
        }

        MarkBody(vehicle);
    }

    /// <summary>The middles of the unseen cells that border on seen ones.</summary>
    public List<Point2> EdgeAround(Point2 middle)
    {
        const int half = Side / 2 - 1;
        List<Point2> edge = [];
        HashSet<(int, int)> listed = [];
        int left = IndexOf(middle.X) - half;
        int bottom = IndexOf(middle.Y) - half;
        for (int y = bottom; y < bottom + 2 * half; y++)
        {
            for (int x = left; x < left + 2 * half; x++)
            {
                if (!IsSeen(x, y))
                    continue;
                foreach (
                    (int X, int Y) beside in (ReadOnlySpan<(int, int)>)[(x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)]
                )
                {
                    if (!IsSeen(beside.X, beside.Y) && listed.Add(beside))
                        edge.Add(MiddleOf(beside.X, beside.Y));
                }
            }
        }

        return edge;
    }

    private static int IndexOf(double metres) => (int)Math.Floor(metres * (1 / CellMetres));

    private static Point2 MiddleOf(int x, int y) => new((x + 0.5) * CellMetres, (y + 0.5) * CellMetres);

    /// <summary>A beam that could not be measured shows nothing, free or not.</summary>
    private static double FreeLength(ReadOnlySpan<float> bundle)
    {
        double length = RayMetres;
        bool isMeasured = false;
        foreach (float range in bundle)
        {
            isMeasured |= !float.IsNaN(range);
            if (range < length)
                length = range;
        }

        return isMeasured ? length : 0;
    }

    private ref Cell At(int x, int y) => ref cells[(y & (Side - 1)) * Side + (x & (Side - 1))];

    /// <summary>Tells apart the places that share a cell, and what was seen before and after a clearing.</summary>
    private int TagOf(int x, int y) => generation << 16 | (byte)(x >> SideBits) << 8 | (byte)(y >> SideBits);

    private bool IsSeen(int x, int y)
    {
        Cell cell = At(x, y);
        return cell.Tag == TagOf(x, y) && now - cell.SeenAt < MemorySeconds;
    }

    private void Mark(int x, int y) => At(x, y) = new Cell(TagOf(x, y), (int)now);

    private void MarkRay(Point2 from, Point2 direction, double length)
    {
        for (double along = 0; along < length; along += RayStepMetres)
            Mark(IndexOf(from.X + direction.X * along), IndexOf(from.Y + direction.Y * along));
    }

    private void MarkBody(Pose2 vehicle)
    {
        double reach = body.TurningRadius + StoodOnMarginMetres;
        Point2 intoBody = Point2.Polar(1, -vehicle.Yaw);
        for (int y = IndexOf(vehicle.Y - reach); y <= IndexOf(vehicle.Y + reach); y++)
        {
            for (int x = IndexOf(vehicle.X - reach); x <= IndexOf(vehicle.X + reach); x++)
            {
                if (body.GapTo((MiddleOf(x, y) - vehicle.Position).Rotated(intoBody)) <= StoodOnMarginMetres)
                    Mark(x, y);
            }
        }
    }

    /// <param name="Tag">Zero if it has never been seen.</param>
    /// <param name="SeenAt">In whole seconds of the monotonic clock.</param>
    private readonly record struct Cell(int Tag, int SeenAt);
}
