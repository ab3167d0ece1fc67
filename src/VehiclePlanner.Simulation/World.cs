using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Simulation;

/// <summary>The ground truth: what is solid, and where the vehicle really is.</summary>
internal sealed class World(OccupancyGrid map, Pose2 start, int seed = 1)
{
    /// <summary>The vehicle moves at most a centimetre in this time, so it cannot jump through anything.</summary>
    private const double MaxStepSeconds = 0.01;

    /// <summary>No more than this is made up for at once, which bounds the work after a stall.</summary>
    private const double MaxCatchUpSeconds = 1;

    private const double ToggledDrumRadiusMetres = 0.4;

    /// <summary>Near a wall a ray walks this far cell by cell before it looks at the clearance again.</summary>
    private const int RayStrideCells = 4;

    private readonly ClearanceField walls = new(map, OccupancyGrid.IsSolid, edgeBlocks: false);
    private double time;

    public Chassis Chassis { get; } = new(new SeededRandom(seed));

    public Pose2 Pose { get; set; } = start;

    /// <summary>Forward, in metres a second.</summary>
    public double Speed { get; private set; }

    public double TurnRate { get; private set; }

    /// <summary>Whether the body has ever touched anything. It goes no farther, though its wheels turn.</summary>
    public bool HasCollided { get; private set; }

    /// <summary>Round obstacles that are on no map.</summary>
    public List<(Point2 Centre, double Radius)> Drums { get; } = [];

    /// <summary>Drums that are still to come.</summary>
    public List<(double Time, Point2 Centre, double Radius)> Appearances { get; } = [];

    private Footprint Body => Chassis.Vehicle.Body;

    public void Advance(double now)
    {
        foreach ((double due, Point2 centre, double radius) in Appearances)
        {
            if (due <= now)
                Drums.Add((centre, radius));
        }

        Appearances.RemoveAll(drum => drum.Time <= now);
        time = Math.Max(time, now - MaxCatchUpSeconds);
        while (time < now)
        {
            double seconds = Math.Min(now - time, MaxStepSeconds);

            // The last step lands on the time exactly, whatever the rounding.
            bool isLastStep = seconds < MaxStepSeconds;
            time = isLastStep ? now : time + seconds;
            Move(seconds);
        }
    }

    /// <summary>Takes away the drum at a point, or else puts one there, unless that is on top of the vehicle.</summary>
    public void ToggleDrum(Point2 at)
    {
        int removed = Drums.RemoveAll(drum => drum.Centre.DistanceTo(at) <= drum.Radius);
        bool isClearOfVehicle = at.DistanceTo(Pose.Position) > Body.Length + ToggledDrumRadiusMetres;
        if (removed == 0 && isClearOfVehicle)
            Drums.Add((at, ToggledDrumRadiusMetres));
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
            {
                double halfChord = Math.Sqrt(radius * radius - aside * aside);
                nearest = Math.Min(nearest, Math.Max(along - halfChord, 0));
            }
        }

        return nearest <= reach ? nearest : double.PositiveInfinity;
    }

    private void Move(double seconds)
    {
        Twist motion = Chassis.Advance(time, seconds);
        Pose2 next = Pose.Advanced(motion.Speed * seconds, motion.TurnRate * seconds);
        if (next != Pose && (TouchesADrum(next) || TouchesAWall(next)))
        {
            HasCollided = true;
            Speed = 0;
            TurnRate = 0;
            return;
        }

        Pose = next;
        Speed = motion.Speed;
        TurnRate = motion.TurnRate;
    }

    private bool TouchesADrum(Pose2 pose)
    {
        foreach ((Point2 centre, double radius) in Drums)
        {
            if (Body.GapTo(pose.ToLocal(centre)) < radius)
                return true;
        }

        return false;
    }

    /// <summary>Whatever enters the footprint crosses one of its sides first, so only those are tested.</summary>
    private bool TouchesAWall(Pose2 pose)
    {
        bool isNearAWall = walls.At(pose.Position) < Body.Length + Body.Width;
        if (!isNearAWall)
            return false;
        for (int side = 0; side < 4; side++)
        {
            Point2 from = pose.ToParent(Body.Corner(side));
            Point2 to = pose.ToParent(Body.Corner(side + 1));
            if (FirstWallAlong(from, to) is not null)
                return true;
        }

        return false;
    }

    /// <summary>Leaps across open ground by its clearance, and walks cell by cell only near walls.</summary>
    private double CastAtWalls(Point2 from, Point2 direction, double reach)
    {
        double stride = RayStrideCells * map.Resolution;
        double travelled = 0;
        while (travelled < reach)
        {
            Point2 at = from + direction * travelled;
            double clearance = walls.At(at);
            if (clearance < stride && FirstWallAlong(at, at + direction * stride) is { } share)
                return travelled + share * stride;
            travelled += Math.Max(clearance, stride);
        }

        return double.PositiveInfinity;
    }

    /// <summary>Where a segment first enters a solid cell, as a share of its length; null if it enters none.</summary>
    private double? FirstWallAlong(Point2 from, Point2 to)
    {
        var walk = new CellWalk(map.ToCells(from), map.ToCells(to));
        while (walk.MoveNext())
        {
            if (OccupancyGrid.IsSolid(map[walk.X, walk.Y]))
                return walk.Entry;
        }

        return null;
    }
}
