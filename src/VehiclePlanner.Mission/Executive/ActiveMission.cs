using VehiclePlanner.Localization;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Mission;

/// <summary>Whether a mission's path can be followed from where the vehicle is.</summary>
internal enum PathCheck
{
    Fits,

    /// <summary>Up to an obstacle.</summary>
    Blocked,

    /// <summary>Not at all: there is none, it costs too much, or the vehicle has left it.</summary>
    Unfit,
}

/// <summary>
/// One approved trip to the goal, from the choice of a route to arrival, through any number of replans.
/// </summary>
internal sealed class ActiveMission(Goal goal, string planId, double allowance, MissionSettings settings)
{
    /// <summary>How far from the path the vehicle may be, beyond what the pose's uncertainty explains.</summary>
    private const double StrayMetres = 0.5;
    private const double StraySigmas = 3;

    /// <summary>How near the path's end counts as arrived.</summary>
    private const double ArrivalMetres = 0.2;

    /// <summary>Our own controller drives until this little of the path is left.</summary>
    private const double PathEndMetres = ArrivalMetres / 4;

    /// <summary>
    /// A coarse pose wanders as fast as the vehicle creeps, so it stops this share of a sigma sooner.
    /// </summary>
    private const double CoarsePathEndSigmas = 0.05;

    /// <summary>How near the heading must be to the goal's, if it has one.</summary>
    private const double ArrivalRadians = 0.05;

    /// <summary>An outside controller stops by a tolerance of its own.</summary>
    private const double OutsideControllerMetres = 0.05;

    /// <summary>The vehicle is stuck if it does not cover this distance in this time, besides a half turn.</summary>
    private const double ProgressMetres = 0.5;
    private const double StuckSeconds = 15;

    /// <summary>More replans than this within the window means that replanning goes round in circles.</summary>
    private const int MaxReplansInWindow = 30;
    private const double ReplanWindowSeconds = 10;

    // A vehicle that has driven this many times its first path, and this much more, goes to and fro between blockages.
    private const double MaxDetourFactor = 4;
    private const double MaxDetourMetres = 100;

    private Point2? lastProgressPosition;
    private double metresCovered;
    private double? firstPathMetres;
    private double lastProgressAt;
    private double windowBeganAt;
    private int replansInWindow;
    private int replans;
    private bool hasLeftPath;

    /// <summary>The revision of the obstacles that the path was last checked against.</summary>
    private int? checkedObstacles;

    /// <summary>How far along the path they block it.</summary>
    private double? blockedAt;

    public Goal Goal => goal;

    /// <summary>Of the front that the operator chose from, or of the latest replan.</summary>
    public string PlanId { get; private set; } = planId;

    public ExposureAllowance Allowance { get; } = new(allowance);

    /// <summary>Whether a zone has been drawn across the path. Unlike an obstacle, that will not go away.</summary>
    public bool IsBarred { get; private set; }

    public Patience Patience { get; private set; } = new();

    /// <summary>
    /// How far the path can be followed before an obstacle, as last checked; infinite if it is clear.
    /// </summary>
    public double ClearMetres => blockedAt - Trajectory?.DistanceDone ?? double.PositiveInfinity;

    /// <summary>Over unseen ground, since the vehicle last drove over none.</summary>
    public double CreptMetres { get; set; }

    /// <summary>Null until the first one has been smoothed.</summary>
    public Trajectory? Trajectory { get; private set; }

    public Progress? Progress
    {
        get
        {
            if (Trajectory is not { } path)
                return null;
            return new Progress(
                path.DistanceDone,
                path.DistanceToGo,
                path.CrossTrack,
                path.SecondsToGo,
                Allowance.Spent,
                path.ExposureToGo,
                Allowance.Total,
                replans
            )
            {
                Criteria = Allowance.OthersOn(path),
            };
        }
    }

    public void Take(Trajectory trajectory, string fromPlanId)
    {
        if (Trajectory is not null)
            replans++;
        Trajectory = trajectory;
        firstPathMetres ??= trajectory.Length;
        blockedAt = null;
        PlanId = fromPlanId;
        hasLeftPath = false;
        IsBarred = false;
        ForgetObstacleCheck();
    }

    public void ForgetObstacleCheck() => checkedObstacles = null;

    /// <summary>The operator has sent the vehicle on, which gives it its whole time and patience again.</summary>
    public void RestartClocks()
    {
        lastProgressPosition = null;
        metresCovered = 0;
        CreptMetres = 0;
        Patience = new Patience();
    }

    /// <summary>The vehicle has been driven elsewhere, so it needs a new path however near the old one is.</summary>
    public void LeavePath()
    {
        hasLeftPath = true;
        lastProgressPosition = null;
    }

    public void Wait(double seconds)
    {
        Patience.WaitedSeconds += seconds;
        ExcuseDelay(seconds);
    }

    /// <summary>This time does not count toward being stuck.</summary>
    public void ExcuseDelay(double seconds) => lastProgressAt += seconds;

    /// <summary>Checks what is left of the path against new zones.</summary>
    public void CheckZones(ZoneSet zones, Perception perception)
    {
        Footprint body = settings.Motion.Vehicle.Body;
        double margin = perception.Pose is { } pose ? ZoneMargins.ForGuard(pose, body) : 0;
        IsBarred = Trajectory?.IsBarredBy(zones.Widened(margin), settings.BlockingRadius) ?? false;
    }

    /// <summary>Brings the progress along the path up to date, and checks what is left of it.</summary>
    public PathCheck CheckPath(Perception perception)
    {
        if (hasLeftPath || IsBarred || Trajectory is not { } path || perception.Pose is not { } pose)
            return PathCheck.Unfit;
        path.Follow(pose.Position);

        if (checkedObstacles != perception.ObstacleRevision)
        {
            blockedAt = path.FirstBlockedBy(perception.Obstacles, settings.BlockingRadius);
            checkedObstacles = perception.ObstacleRevision;
        }

        bool isAtPathEnd = settings.Drives && path.DistanceToGo <= PathEndMetres;
        bool hasMissedTheGoal = isAtPathEnd && pose.Position.DistanceTo(path.End) > ArrivalMetres + Slack(pose);
        bool isOnPath = path.CrossTrack <= StrayMetres + StraySigmas * pose.PositionSigma;
        bool isAffordable = Allowance.WhyNotAffordable(path) is null;
        if (hasMissedTheGoal || !isOnPath || !isAffordable)
            return PathCheck.Unfit;
        return blockedAt is null ? PathCheck.Fits : PathCheck.Blocked;
    }

    public bool HasArrived(PoseEstimate pose)
    {
        if (Trajectory is not { } path)
            return false;
        double distance = pose.Position.DistanceTo(path.End);
        bool isTurned = path.EndYaw is not { } yaw || Math.Abs(Angles.Wrap(pose.Pose.Yaw - yaw)) <= ArrivalRadians;
        bool isAtPathEnd = path.IsOnLastLeg && path.DistanceToGo <= PathEndMetres + CoarsePathEndSigmas * Slack(pose);
        if (settings.Drives)
            return isAtPathEnd && distance <= ArrivalMetres + Slack(pose) && isTurned;
        return path.DistanceToGo <= ArrivalMetres
            && distance <= ArrivalMetres + OutsideControllerMetres + pose.PositionSigma;
    }

    /// <summary>Progress is judged by the ground covered, since a replan starts a new path without any.</summary>
    public void NotePosition(Point2 position, double now)
    {
        if (lastProgressPosition is { } last && last.DistanceTo(position) <= ProgressMetres)
            return;
        lastProgressPosition = position;
        lastProgressAt = now;
        metresCovered += ProgressMetres;
        Patience.WaitedSeconds = 0;
    }

    /// <summary>An outside controller may take as long as it likes.</summary>
    public bool IsStuck(double now)
    {
        bool standsStill = now - lastProgressAt > StuckSeconds + Math.PI / settings.Motion.MaxTurnRate;
        bool wanders = settings.SlowsDown && metresCovered > MaxDetourFactor * firstPathMetres + MaxDetourMetres;
        return settings.Drives && (standsStill || wanders);
    }

    /// <summary>Asks for a replan, unless there have been too many of late.</summary>
    public MissionEvent ReplanOrGiveUp(double now)
    {
        if (now - windowBeganAt > ReplanWindowSeconds)
        {
            windowBeganAt = now;
            replansInWindow = 0;
        }

        replansInWindow++;
        return replansInWindow <= MaxReplansInWindow ? new ReplanNeeded() : new MissionBlocked(Problems.NoProgress);
    }

    /// <summary>A vehicle that may drive by a coarse pose arrives only as near as that allows.</summary>
    private double Slack(PoseEstimate pose) => settings.AcceptsCoarsePose ? pose.PositionSigma : 0;
}
