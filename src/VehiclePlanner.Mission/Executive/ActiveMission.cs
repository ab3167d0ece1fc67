using VehiclePlanner.Localization;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Mission;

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

    /// <summary>An outside controller stops by a tolerance of its own.</summary>
    private const double OutsideControllerMetres = 0.05;

    /// <summary>The vehicle is stuck if it does not cover this distance in this time, besides a half turn.</summary>
    private const double ProgressMetres = 0.5;
    private const double StuckSeconds = 15;

    /// <summary>More replans than this within the window means that replanning goes round in circles.</summary>
    private const int MaxReplansInWindow = 30;
    private const double ReplanWindowSeconds = 10;

    private Point2? lastProgressPosition;
    private double lastProgressAt;
    private double windowBeganAt;
    private int replansInWindow;
    private int replans;

    /// <summary>The revision of the obstacles that the path was last found clear of.</summary>
    private int? checkedObstacles;

    public Goal Goal => goal;

    /// <summary>Of the front that the operator chose from, or of the latest replan.</summary>
    public string PlanId { get; private set; } = planId;

    public ExposureAllowance Allowance { get; } = new(allowance);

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
            );
        }
    }

    public void Take(Trajectory trajectory, string fromPlanId)
    {
        if (Trajectory is not null)
            replans++;
        Trajectory = trajectory;
        PlanId = fromPlanId;
        ForgetObstacleCheck();
    }

    public void ForgetObstacleCheck() => checkedObstacles = null;

    public void RestartStuckTimer() => lastProgressPosition = null;

    /// <summary>Brings the progress along the path up to date, and checks what is left of it.</summary>
    /// <returns>Whether the path can still be followed from here.</returns>
    public bool RecheckPath(Perception perception)
    {
        if (Trajectory is not { } path || perception.Pose is not { } pose)
            return false;
        path.Follow(pose.Position);

        if (checkedObstacles != perception.ObstacleRevision)
        {
            // The path was planned with the clearance margin as well, so a little noise does not block it.
            if (!path.IsClearOf(perception.Obstacles, settings.Planner.HalfWidth))
                return false;
            checkedObstacles = perception.ObstacleRevision;
        }

        bool isAtPathEnd = settings.Drives && path.DistanceToGo <= PathEndMetres;
        bool hasMissedTheGoal = isAtPathEnd && pose.Position.DistanceTo(path.End) > ArrivalMetres;
        bool isOnPath = path.CrossTrack <= StrayMetres + StraySigmas * pose.PositionSigma;
        bool isAffordable = path.ExposureToGo <= Allowance.Remaining;
        return !hasMissedTheGoal && isOnPath && isAffordable;
    }

    public bool HasArrived(PoseEstimate pose)
    {
        if (Trajectory is not { } path)
            return false;
        double distance = pose.Position.DistanceTo(path.End);
        if (settings.Drives)
            return path.DistanceToGo <= PathEndMetres && distance <= ArrivalMetres;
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
    }

    /// <summary>An outside controller may take as long as it likes.</summary>
    public bool IsStuck(double now) =>
        settings.Drives && now - lastProgressAt > StuckSeconds + Math.PI / settings.Motion.MaxTurnRate;

    /// <returns>False if there have been too many of late.</returns>
    public bool TryCountReplan(double now)
    {
        if (now - windowBeganAt > ReplanWindowSeconds)
        {
            windowBeganAt = now;
            replansInWindow = 0;
        }

        replansInWindow++;
        return replansInWindow <= MaxReplansInWindow;
    }
}
