using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>
/// What the LIDAR sees and the map lacks. With a good pose it is kept on the map. With a coarse one, if the rules
/// allow, it is kept round the vehicle in the odometry's frame, and moves on the map as the pose does.
/// </summary>
internal sealed class ObstacleLayer(LidarMount mount, Footprint body, ObstacleRules rules)
{
    /// <summary>The most obstacles that there can be.</summary>
    public const int Capacity = MapCells + NearbyCells;

    private const int MapCells = 16_384;
    private const int NearbyCells = 4096;

    /// <summary>The largest error, as one sigma, with which an echo is still placed.</summary>
    private const double MaxPlacementSigmaMetres = 0.2;

    // Odometry drifts, so it places only what is near, and what is left behind is forgotten.
    private const double NearbyRangeMetres = 10;
    private const double NearbyKeptMetres = 11;

    /// <summary>What is kept by odometry is published again when the pose has moved any of it by about this.</summary>
    private const double MaxShiftMetres = 0.05;

    /// <summary>With a good pose again, so many scans put what is in sight on the map.</summary>
    private const int HandOverScans = 3;

    /// <summary>What was hit this lately is in plain sight.</summary>
    private const double InSightSeconds = 0.1;

    private readonly ObstacleCells onMap = new(mount, body, rules, MapCells);
    private readonly ObstacleCells nearby = new(mount, body, rules, rules.IsFine ? NearbyCells : 0);

    /// <summary>Where the odometry's frame lay on the map when the obstacles were published.</summary>
    private Pose2 odometryFrame;
    private int scansToHandOver;

    /// <summary>Without a heading, what odometry has placed has no place on the map.</summary>
    private bool hasHeading;

    public ObstacleSet Obstacles { get; } = new(Capacity, rules.DiscRadius);

    /// <summary>Those of <see cref="Obstacles"/> that have been hit from so near that they are no slope.</summary>
    public ObstacleSet SeenFromNear { get; } = new(Capacity, rules.DiscRadius);

    /// <summary>Rises whenever either set changes.</summary>
    public int Revision { get; private set; }

    public ObstacleSensing Sensing { get; private set; }

    public void Clear()
    {
        onMap.Clear();
        nearby.Clear();
        Publish();
    }

    /// <summary>For when the pose has proved wrong. What odometry placed does not depend on it.</summary>
    public void ForgetWhatThePosePlaced()
    {
        onMap.Clear();
        Publish();
    }

    /// <summary>What is in sight would be back in two scans, and a plan made meanwhile would cross it.</summary>
    public void ForgetWhatIsNotInSight(double now)
    {
        onMap.ForgetUnseenSince(now - InSightSeconds);
        nearby.ForgetUnseenSince(now - InSightSeconds);
        Publish();
    }

    /// <param name="scan">With only the echoes that are believed.</param>
    /// <param name="estimate">The pose on the map at that time.</param>
    /// <param name="odometry">The pose by odometry at that time.</param>
    /// <param name="tilt">The vehicle's.</param>
    /// <param name="map">What is known to be blocked.</param>
    public void Update(LaserScan scan, PoseEstimate? estimate, Pose2 odometry, in Tilt tilt, ClearanceField map)
    {
        Sensing = SensingWith(estimate);
        if (estimate is not { } pose)
            return;

        if (Sensing == ObstacleSensing.Working)
            UpdateOnMap(scan, pose, tilt, map);
        else if (rules.IsFine)
            UpdateNearby(scan, odometry, tilt);
        onMap.Age(scan.Time);
        nearby.Age(scan.Time);

        Pose2 frame = pose.Pose.ToParent(odometry.ToLocal(default(Pose2)));
        bool hasMoved = pose.HasYaw != hasHeading || HasShifted(frame, odometry.Position);
        if (!onMap.HasChanged && !nearby.HasChanged && !hasMoved)
            return;
        hasHeading = pose.HasYaw;
        odometryFrame = frame;
        Publish();
    }

    private static ObstacleSensing SensingWith(PoseEstimate? estimate)
    {
        if (estimate is not { } pose)
            return ObstacleSensing.NoPose;
        if (!pose.HasYaw)
            return ObstacleSensing.NoHeading;
        double sigmaAtOneMetre = pose.PositionSigma + pose.YawSigma;
        return sigmaAtOneMetre > MaxPlacementSigmaMetres ? ObstacleSensing.PoseTooCoarse : ObstacleSensing.Working;
    }

    private void UpdateOnMap(LaserScan scan, in PoseEstimate pose, in Tilt tilt, ClearanceField map)
    {
        // An error in the heading grows with the range, which limits how far out an echo can be placed.
        double reach = (MaxPlacementSigmaMetres - pose.PositionSigma) / pose.YawSigma;
        onMap.Update(new ScanInView(scan, pose, tilt, Math.Min(reach, ObstacleCells.MaxRangeMetres)), map);
        if (onMap.IsFull)
            Sensing = ObstacleSensing.Full;
        scansToHandOver = Math.Max(scansToHandOver - 1, 0);
        if (scansToHandOver == 0)
            nearby.Clear();
    }

    /// <summary>The pose cannot tell which echoes are the map's walls, so they all count.</summary>
    private void UpdateNearby(LaserScan scan, Pose2 odometry, in Tilt tilt)
    {
        scansToHandOver = HandOverScans;
        nearby.ForgetBeyond(odometry.Position, NearbyKeptMetres);
        var vehicle = new PoseEstimate(odometry, PositionSigma: 0, YawSigma: 0);
        nearby.Update(new ScanInView(scan, vehicle, tilt, NearbyRangeMetres), map: null);
        if (nearby.IsFull)
            Sensing = ObstacleSensing.Full;
    }

    private bool HasShifted(Pose2 frame, Point2 vehicleByOdometry)
    {
        if (nearby.IsEmpty)
            return false;
        double atVehicle = frame.ToParent(vehicleByOdometry).DistanceTo(odometryFrame.ToParent(vehicleByOdometry));
        double turn = Math.Abs(Angles.Wrap(frame.Yaw - odometryFrame.Yaw));
        return atVehicle + turn * NearbyRangeMetres / 2 > MaxShiftMetres;
    }

    private void Publish()
    {
        Obstacles.Clear();
        SeenFromNear.Clear();
        onMap.AddTo(Obstacles, SeenFromNear, frame: default);
        if (hasHeading)
            nearby.AddTo(Obstacles, SeenFromNear, odometryFrame);
        Revision++;
    }
}
