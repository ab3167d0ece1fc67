using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>
/// The metres climbed: the sum of every rise along the way, with nothing back for a descent. The ground is bilinear
/// between the centres of the map's cells. As steps it would give a diagonal on a level contour a climb at every cell.
/// </summary>
internal sealed class Climb : Criterion
{
    public const string ClimbName = "climb";
    public const double MaxScale = 1000;

    /// <summary>A vehicle that follows a level route on a hillside still bobs up and down by about this much.</summary>
    private const double LeastMarginMetres = 0.1;

    private readonly OccupancyGrid map;
    private readonly float[] heights;

    /// <param name="map">It must know the height of at least one cell.</param>
    /// <param name="scale">The cost of a metre climbed.</param>
    public Climb(OccupancyGrid map, double scale = 1)
        : base(ClimbName)
    {
        this.map = map;
        heights = map.HeightsWithoutGaps() ?? throw new ArgumentException("The map has no heights.", nameof(map));
        Scale = scale;
    }

    public double Scale { get; }

    public override double LeastMargin => Scale * LeastMarginMetres;

    public override double Along(Point2 from, Point2 to)
    {
        Point2 start = AmongCentres(from);
        Point2 end = AmongCentres(to);
        Point2 way = end - start;
        var walk = new CellWalk(start, end);
        double climb = 0;
        bool isInside = walk.MoveNext();
        while (isInside)
        {
            Patch patch = PatchAt(walk.X, walk.Y);
            Point2 inPatch = start - new Point2(walk.X, walk.Y);
            double entry = walk.Entry;
            isInside = walk.MoveNext();
            double exit = isInside ? walk.Entry : 1;
            double slopeIn = patch.GradientAt(inPatch + way * entry).Dot(way);
            double slopeOut = patch.GradientAt(inPatch + way * exit).Dot(way);
            climb += MeanRise(slopeIn, slopeOut) * (exit - entry);
        }

        return Scale * climb;
    }

    public override double MostPerMetreAt(Point2 point)
    {
        Point2 place = AmongCentres(point);
        int x = (int)Math.Floor(place.X);
        int y = (int)Math.Floor(place.Y);
        return Scale * PatchAt(x, y).GradientAt(place - new Point2(x, y)).Length / map.Resolution;
    }

    /// <summary>The mean of the positive part of a slope that changes evenly, as it does across a patch.</summary>
    private static double MeanRise(double slopeIn, double slopeOut)
    {
        double most = Math.Max(slopeIn, slopeOut);
        double least = Math.Min(slopeIn, slopeOut);
        if (least >= 0)
            return (most + least) / 2;
        return most <= 0 ? 0 : most * most / (2 * (most - least));
    }

    /// <summary>In cells, from the centre of the first. A point off the map is brought to its edge.</summary>
    private Point2 AmongCentres(Point2 point)
    {
        Point2 inCells = map.ToCells(point);
        return new Point2(Math.Clamp(inCells.X, 0, map.Width) - 0.5, Math.Clamp(inCells.Y, 0, map.Height) - 0.5);
    }

    /// <summary>The ground from this cell's centre to the next in x and y. It is level beyond the outer ones.</summary>
    private Patch PatchAt(int x, int y)
    {
        int left = Math.Clamp(x, 0, map.Width - 1);
        int right = Math.Clamp(x + 1, 0, map.Width - 1);
        int lower = Math.Clamp(y, 0, map.Height - 1) * map.Width;
        int upper = Math.Clamp(y + 1, 0, map.Height - 1) * map.Width;
        double alongLower = (double)heights[lower + right] - heights[lower + left];
        double alongUpper = (double)heights[upper + right] - heights[upper + left];
        double alongLeft = (double)heights[upper + left] - heights[lower + left];
        return new Patch(alongLower, alongLeft, alongUpper - alongLower);
    }

    /// <summary>At (x, y) from its corner, the ground is RiseInX x + RiseInY y + Twist x y higher than there.</summary>
    private readonly record struct Patch(double RiseInX, double RiseInY, double Twist)
    {
        public Point2 GradientAt(Point2 point) => new(RiseInX + Twist * point.Y, RiseInY + Twist * point.X);
    }
}
