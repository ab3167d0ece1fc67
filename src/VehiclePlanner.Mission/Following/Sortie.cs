using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner.Mission;

internal enum Outlook
{
    CarryOn,
    Arrived,

    /// <summary>The course is blocked, costs too much, or has been left.</summary>
    NeedsReplan,
    OutOfAllowance,
    Stuck,
}

/// <summary>One approved trip to the goal, from the operator's choice to arrival, through any number of replans.</summary>
internal sealed class Sortie(string planId, double allowance, MissionSettings settings)
{
    private const double StrayMetres = 0.5;
    private const double ArrivalMetres = 0.2;
    private const double StuckSeconds = 15;
    private const double ReplanWindowSeconds = 10;
    private const int MostReplansInWindow = 30;

    private (Point2 Position, double Time)? lastProgress;
    private double windowBegan;
    private int replansInWindow;
    private int checkedObstacles = -1;

    /// <summary>Of the front that the operator chose from, or of the latest replan.</summary>
    public string PlanId { get; set; } = planId;

    public ExposureAllowance Budget { get; } = new(allowance);

    /// <summary>Null until the first one has been smoothed.</summary>
    public Trajectory? Course { get; private set; }

    /// <summary>Whether the vehicle stands, waiting for the planner.</summary>
    public bool IsWaiting { get; set; } = true;

    /// <summary>Not null while holding.</summary>
    public Problem? HoldCause { get; set; }

    public int Replans { get; private set; }

    public Progress? Progress =>
        Course is not { } course
            ? null
            : new(
                course.Done,
                course.ToGo,
                course.CrossTrack,
                course.SecondsToGo,
                Budget.Spent,
                course.ExposureToGo,
                Budget.Allowance,
                Replans
            );

    public void Take(Trajectory course)
    {
        Replans += Course is not null && course != Course ? 1 : 0;
        (Course, IsWaiting, checkedObstacles) = (course, false, -1);
    }

    public void Resume() => (HoldCause, IsWaiting, lastProgress) = (null, true, null);

    /// <returns>False if replanning goes round in circles.</returns>
    public bool MayReplan(double now)
    {
        if (now - windowBegan > ReplanWindowSeconds)
            (windowBegan, replansInWindow) = (now, 0);
        return ++replansInWindow <= MostReplansInWindow;
    }

    /// <summary>Whether the present course can still be followed from here.</summary>
    public bool IsViable(Perception perception)
    {
        if (Course is not { } course || perception.Pose is not { } pose)
            return false;
        course.Follow(pose.Position);

        // The course was planned with the clearance margin as well, so a little noise does not block it.
        if (
            checkedObstacles != perception.ObstacleRevision
            && !course.IsClearOf(perception.Obstacles, settings.Planner.RobotRadius)
        )
            return false;
        checkedObstacles = perception.ObstacleRevision;
        bool hasMissedTheEnd =
            settings.Drives
            && course.ToGo <= ArrivalMetres / 4
            && pose.Position.DistanceTo(course.Points[^1]) > ArrivalMetres;
        return !hasMissedTheEnd
            && course.CrossTrack <= StrayMetres + 3 * pose.PositionSigma
            && course.ExposureToGo <= Budget.Left;
    }

    public Outlook Review(Perception perception, ExposureField field, double now)
    {
        bool isViable = IsViable(perception);
        if (Course is not { } course || perception.Pose is not { } pose)
            return Outlook.NeedsReplan;
        (double along, double around) = settings.Drives
            ? (ArrivalMetres / 4, ArrivalMetres)
            : (ArrivalMetres, ArrivalMetres + 0.05 + pose.PositionSigma);
        if (course.ToGo <= along && pose.Position.DistanceTo(course.Points[^1]) <= around)
            return Outlook.Arrived;

        // Progress is judged by the ground covered, since a replan starts a new course without any.
        if (lastProgress is not { } last || last.Position.DistanceTo(pose.Position) > StrayMetres)
            lastProgress = last = (pose.Position, now);
        if (settings.Drives && now - last.Time > StuckSeconds + Math.PI / settings.Motion.MaxTurnRate)
            return Outlook.Stuck;
        if (!isViable)
            return Outlook.NeedsReplan;
        double stopping = Math.Min(
            settings.Motion.StoppingDistance(perception.Twist.Speed) + settings.Motion.MaxSpeed * MpcController.Period,
            course.ToGo
        );
        Point2 stop = pose.Position + (course.PointAt(course.Done + stopping) - course.PointAt(course.Done));
        return Budget.CoversStopAt(stop, pose, field) ? Outlook.CarryOn : Outlook.OutOfAllowance;
    }
}
