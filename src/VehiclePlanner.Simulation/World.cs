using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Simulation;

/// <summary>The ground truth: what is solid, and where the vehicle really is.</summary>
internal sealed class World(OccupancyGrid map, Pose2 start, int seed = 1)
{
    private readonly ClearanceField walls = new(map, OccupancyGrid.IsSolid, edgeBlocks: false);
    private double time;

    public Chassis Chassis { get; } = new(new(seed));

    public Pose2 Pose { get; set; } = start;

    /// <summary>Forward, in metres a second.</summary>
    public double Speed { get; private set; }

    public double TurnRate { get; private set; }

    /// <summary>Whether the body has ever touched anything. It goes no farther that way, though its wheels turn.</summary>
    public bool HasCollided { get; private set; }

    /// <summary>Round obstacles that are on no map.</summary>
    public List<(Point2 Centre, double Radius)> Drums { get; } = [];

    /// <summary>Drums that are still to come.</summary>
    public List<(double Time, Point2 Centre, double Radius)> Appearances { get; } = [];

    public void Advance(double now)
    {
        const double longestStep = 0.01;
        const double longestGap = 1;
        Drums.AddRange(Appearances.Where(drum => drum.Time <= now).Select(drum => (drum.Centre, drum.Radius)));
        Appearances.RemoveAll(drum => drum.Time <= now);
        for (time = Math.Max(time, now - longestGap); time < now; )
        {
            double seconds = Math.Min(now - time, longestStep);
            time = seconds < longestStep ? now : time + seconds;
            (Speed, TurnRate) = Chassis.Advance(time, seconds);
            Pose2 next = Pose.Advanced(Speed * seconds, TurnRate * seconds);
            if (next != Pose && Touches(next))
                (HasCollided, Speed, TurnRate) = (true, 0, 0);
            else
                Pose = next;
        }
    }

    /// <summary>Takes away the drum at a point, or else puts one there, unless that is on top of the vehicle.</summary>
    public void ToggleDrum(Point2 at)
    {
        const double radius = 0.4;
        if (
            Drums.RemoveAll(drum => drum.Centre.DistanceTo(at) <= drum.Radius) == 0
            && at.DistanceTo(Pose.Position) > Husky.Length + radius
        )
            Drums.Add((at, radius));
    }

    /// <summary>How far a ray goes before it meets something; infinite if nothing is within reach.</summary>
    public double Cast(Point2 from, double bearing, double reach)
    {
        Point2 direction = Point2.Polar(1, bearing);
        double nearest = CastAtWalls(from, direction, reach);
        foreach ((Point2 centre, double radius) in Drums)
        {
            double along = (centre - from).Dot(direction);
            double aside = (centre - from).Cross(direction);
            if (along > 0 && Math.Abs(aside) < radius)
                nearest = Math.Min(nearest, Math.Max(along - Math.Sqrt(radius * radius - aside * aside), 0));
        }

        return nearest <= reach ? nearest : double.PositiveInfinity;
    }

    private bool Touches(Pose2 pose)
    {
        const double halfLength = Husky.Length / 2;
        const double halfWidth = Husky.Width / 2;
        foreach ((Point2 centre, double radius) in Drums)
        {
            Point2 seen = pose.ToLocal(centre);
            if (
                double.Hypot(Math.Max(Math.Abs(seen.X) - halfLength, 0), Math.Max(Math.Abs(seen.Y) - halfWidth, 0))
                < radius
            )
                return true;
        }

        // Whatever enters the footprint crosses one of its sides first.
        ReadOnlySpan<Point2> corners =
        [
            new(halfLength, halfWidth),
            new(-halfLength, halfWidth),
            new(-halfLength, -halfWidth),
            new(halfLength, -halfWidth),
        ];
        for (int side = 0; side < 4 && walls.At(pose.Position) < Husky.Length; side++)
        {
            for (
                var walk = new CellWalk(
                    map.ToCells(pose.ToParent(corners[side])),
                    map.ToCells(pose.ToParent(corners[(side + 1) % 4]))
                );
                walk.MoveNext();

            )
            {
                if (OccupancyGrid.IsSolid(map[walk.X, walk.Y]))
                    return true;
            }
        }

        return false;
    }

    /// <summary>Leaps across open ground by its clearance, and walks cell by cell only near walls.</summary>
    private double CastAtWalls(Point2 from, Point2 direction, double reach)
    {
        double stride = 4 * map.Resolution;
        for (double travelled = 0; travelled < reach; )
        {
            Point2 at = from + direction * travelled;
            double room = walls.At(at);
            for (
                var walk = new CellWalk(map.ToCells(at), map.ToCells(at + direction * stride));
                room < stride && walk.MoveNext();

            )
            {
                if (OccupancyGrid.IsSolid(map[walk.X, walk.Y]))
                    return travelled + walk.Entry * stride;
            }

            travelled += Math.Max(room, stride);
        }

        return double.PositiveInfinity;
    }
}
