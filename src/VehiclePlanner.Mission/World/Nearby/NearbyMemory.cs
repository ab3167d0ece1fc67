using VehiclePlanner.Core;
using VehiclePlanner.Localization;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Mission;

/// <summary>
/// A short memory of what is around the body: echoes, what moves, and which ground has been seen. It is kept in the
/// odometry frame, so it needs no map and no pose, and is given out in the vehicle's own frame.
/// </summary>
internal sealed class NearbyMemory
{
    /// <summary>Closer echoes of one scan would cost time and tell no more.</summary>
    private const double MinSpacingMetres = 0.025;

    /// <summary>Free ground is marked no more often than this, which saves most of the work.</summary>
    private const double GroundPeriodSeconds = 0.055;

    private readonly Footprint body;
    private readonly PlacedScan newest;
    private readonly SeenGround ground;
    private readonly EchoMemory echoes;
    private readonly MoverTracker tracker;
    private readonly Point2[] echoesInBody = new Point2[EchoMemory.Capacity];
    private readonly Point2[] scratch = new Point2[EchoMemory.Capacity];
    private readonly Mover[] moversInBody = new Mover[MoverTracker.Capacity];
    private int echoCount;
    private int moverCount;
    private Pose2 vehicle;
    private double groundMarkedAt = double.NegativeInfinity;

    public NearbyMemory(LidarMount mount, Footprint body)
    {
        this.body = body;
        newest = new PlacedScan(mount);
        ground = new SeenGround(body);
        echoes = new EchoMemory(body, ground);
        tracker = new MoverTracker(mount);
    }

    public ReadOnlySpan<Point2> Echoes => echoesInBody.AsSpan(0, echoCount);

    public ReadOnlySpan<Mover> Movers => moversInBody.AsSpan(0, moverCount);

    /// <summary>For when odometry has not followed the vehicle. All that is out of sight is then unseen.</summary>
    public void Clear()
    {
        ForgetFreeGround();
        echoes.Clear();
        tracker.Clear();
    }

    /// <summary>For when it may not have. The echoes are kept, in case it has.</summary>
    public void ForgetFreeGround()
    {
        ground.Clear();
        groundMarkedAt = double.NegativeInfinity;
    }

    /// <param name="scan">Shows which ground is free.</param>
    /// <param name="believed">The same, with only the echoes that are taken for real.</param>
    /// <param name="odometry">Of the vehicle, at the end of the sweep.</param>
    /// <param name="motion">During the sweep.</param>
    public void Add(LaserScan scan, LaserScan believed, Pose2 odometry, Twist motion)
    {
        newest.Take(scan, odometry, motion);
        if (scan.Time - groundMarkedAt >= GroundPeriodSeconds)
        {
            ground.Add(newest, odometry);
            groundMarkedAt = scan.Time;
        }

        echoes.Review(newest, odometry);
        tracker.BeginScan(newest, odometry, motion);
        AddEchoes(believed, odometry);
    }

    /// <summary>Brings <see cref="Echoes"/> and <see cref="Movers"/> into the vehicle's present frame.</summary>
    /// <param name="odometry">Of the vehicle.</param>
    /// <param name="hasWheels">
    /// Without them odometry is too poor to remember by, and only the newest scan counts.
    /// </param>
    public void Locate(Pose2 odometry, bool hasWheels)
    {
        vehicle = odometry;
        double seenSince = hasWheels ? double.NegativeInfinity : newest.Scan.Time;
        echoCount = echoes.CopyAround(odometry, EchoMemory.RangeMetres, seenSince, echoesInBody);
        moverCount = tracker.Movers.Length;
        for (int index = 0; index < moverCount; index++)
        {
            Mover mover = tracker.Movers[index];
            moversInBody[index] = mover with { Position = odometry.ToLocal(mover.Position) };
        }
    }

    /// <summary>Whether the body, moved from where it is to this pose, would stand on seen ground only.</summary>
    public bool IsSeenUnder(Pose2 moved)
    {
        const double stepMetres = 0.04;
        Pose2 pose = vehicle.ToParent(moved);
        Point2 forward = pose.Forward;
        for (int side = 0; side < 4; side++)
        {
            Point2 from = pose.Position + Inset(body.Corner(side)).Rotated(forward);
            Point2 to = pose.Position + Inset(body.Corner(side + 1)).Rotated(forward);
            double length = from.DistanceTo(to);
            for (double along = 0; along < length; along += stepMetres)
            {
                if (!ground.IsSeen(from.Toward(to, along / length)))
                    return false;
            }
        }

        return true;
    }

    /// <summary>When anything near a point of the vehicle's frame last moved; minus infinity if not of late.</summary>
    public double LastMovedNear(Point2 point, double withinMetres)
    {
        double last = double.NegativeInfinity;
        foreach (Mover mover in Movers)
        {
            if (mover.Position.DistanceTo(point) <= withinMetres)
                last = Math.Max(last, mover.MovedAt);
        }

        return last;
    }

    /// <summary>Every echo that is remembered, placed on the map by the vehicle's pose there.</summary>
    public Point2[] EchoesOnMap(Pose2 pose)
    {
        int count = echoes.CopyAround(vehicle, double.PositiveInfinity, double.NegativeInfinity, scratch);
        return Array.ConvertAll(scratch[..count], pose.ToParent);
    }

    /// <summary>
    /// Likewise the edge of the seen ground. What lies ahead is left out: it is seen before it is reached.
    /// </summary>
    public Point2[] UnseenEdgeOnMap(Pose2 pose)
    {
        IEnumerable<Point2> behind = ground.EdgeAround(vehicle.Position).Where(point => !newest.Spans(point));
        return [.. behind.Select(point => pose.ToParent(vehicle.ToLocal(point)))];
    }

    private static Point2 Inset(Point2 corner) =>
        corner - new Point2(Math.Sign(corner.X), Math.Sign(corner.Y)) * SeenGround.InsetMetres;

    private void AddEchoes(LaserScan believed, Pose2 odometry)
    {
        Point2 intoBody = Point2.Polar(1, -odometry.Yaw);
        Point2? last = null;
        for (int beam = 0; beam < believed.Count; beam++)
        {
            double range = believed.Ranges[beam];
            if (range is not (> Cloud.MinRangeMetres and < MoverTracker.RangeMetres))
                continue;
            Point2 echo = newest.EndOf(beam, range);
            if (last?.DistanceTo(echo) < MinSpacingMetres || body.Covers((echo - odometry.Position).Rotated(intoBody)))
                continue;
            last = echo;
            bool isWalking = tracker.Add(echo, range, believed.Time);
            if (range < EchoMemory.RangeMetres)
                echoes.Add(echo, believed.Time, isWalking);
        }
    }
}
