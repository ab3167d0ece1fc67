using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

// What scans, and the operator's word, do to the pose.
internal sealed partial class Localizer
{
    // A pose from the operator is rough if scans can refine it. Otherwise its sigmas are scaled down.
    private const double GivenSigmaMetres = 0.5;
    private const double GivenYawSigmaRadians = 15 * Angles.Degree;
    private const double GivenSigmaScaleWithoutScans = 0.1;

    // Added when the scans lose the map, so that the other sensors can move the pose again.
    private const double LostSigmaMetres = 1;
    private const double LostYawSigmaRadians = 0.5;

    /// <summary>A change of slope that moves the line where the beams meet a ramp by more than a step.</summary>
    private const double SceneSlopeChange = 0.7 * Angles.Degree;

    /// <summary>The longest that the odometry is carried forward without a sample.</summary>
    private const double MaxOdometryLeadSeconds = 0.2;

    private Point2 sceneSlope;

    /// <summary>If fixes are to give the pose, scans are matched only to a map that is being built.</summary>
    private Walls? MatchedWalls => layout.Trust == Trust.Gps && NewMap is null ? null : walls;

    /// <summary>With scans to refine it the pose may be rough. Without, it is taken at its word.</summary>
    public void SetPose(Pose2 pose, double now)
    {
        double scale = ScanTracking is null ? GivenSigmaScaleWithoutScans : 1;
        Place(pose, scale * GivenSigmaMetres, scale * GivenYawSigmaRadians, now);
        if (layout.AcceptsCoarsePose)
            givenOffset.Begin(filter.Odometry.Position);
        scans.Restart(Tracking.Searching);
    }

    /// <summary>The odometry at the time of a scan that has not been added yet.</summary>
    public Pose2 OdometryAt(double time) =>
        filter.OdometryBefore(-Math.Clamp(time - filter.Time, 0, MaxOdometryLeadSeconds));

    public void Add(LaserScan scan, in Tilt tilt = default)
    {
        // A scanner that tilts sees other things, which is no sign that the vehicle was moved.
        if (tilt.Slope.DistanceTo(sceneSlope) > SceneSlopeChange)
        {
            sceneSlope = tilt.Slope;
            scans.ForgetScene();
        }

        Advance(scan.Time);
        Cloud.Fill(scan, layout.Lidar ?? LidarMount.Centred, filter.Twist, layout.Vehicle.Body);
        Cloud.Level(tilt);
        if (MatchedWalls is not { } matched)
        {
            scans.Restart(Tracking.Searching);
            return;
        }

        bool wasLost = scans.Tracking == Tracking.Lost;
        scans.IsRocking = tilt.IsRocking;
        scans.Add(Cloud, matched, gps.SigmaAt(filter.Time), hasPosition);
        hasPosition |= scans.Tracking == Tracking.Locked;
        NoteSighting();
        if (!wasLost && scans.Tracking == Tracking.Lost)
            filter.Inflate(LostSigmaMetres, LostYawSigmaRadians);

        MapScan(scan);
    }
}
