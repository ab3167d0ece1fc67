using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>
/// The outcome of <see cref="CurveFitter.Fit"/>. Both are null if time ran out, or an obstacle leaves no way past.
/// </summary>
/// <param name="Curve">What the vehicle can drive.</param>
/// <param name="Impassable">Where the route is wide enough for the body, but too crooked.</param>
internal readonly record struct Fitted(Curve? Curve, Point2? Impassable = null);

/// <summary>
/// Checks a smoothed route with the rectangle, at the headings with which it will be driven. Where the body does not
/// fit, as in a tight bend or at a goal by a wall, a manoeuvre takes the place of that stretch.
/// </summary>
/// <param name="lattice">Finds the manoeuvres.</param>
/// <param name="space">What to keep clear of.</param>
/// <param name="deadline">
/// Null if the work is bounded only by its own counts, as it is for a curve to be driven.
/// </param>
internal sealed class CurveFitter(Lattice lattice, BodySpace space, Deadline? deadline)
{
    private const int MaxRepairs = 8;
    private const int MaxPosesPerRepair = 12_000;
    private const int WorkPerWaypoint = 128;
    private const double StepMetres = 0.1;

    /// <summary>
    /// A manoeuvre begins this many waypoints before the trouble, a metre or so, and ends as many after.
    /// </summary>
    private const int RunUpWaypoints = 6;

    /// <summary>It may rejoin the curve on any of so many segments.</summary>
    private const int RejoinSegments = 8;

    // How exactly a manoeuvre must meet the curve or the goal.
    private const double RejoinMetres = 0.04;
    private const double RejoinRadians = 8 * Angles.Degree;
    private const double EndYawRadians = 3 * Angles.Degree;

    /// <summary>The body is tried at headings this far apart.</summary>
    private const double TurnStepRadians = 6 * Angles.Degree;

    /// <summary>What the joint between a manoeuvre and the curve may take of the margin.</summary>
    private const double ToleranceMetres = 0.015;

    /// <summary>With less room than this beyond what a turn takes, the vehicle lines up before it drives off.</summary>
    private const double LineUpRoomMetres = 0.35;

    /// <summary>A bend that is sharper than this is no longer driven as a curve.</summary>
    private const double SharpBendRadians = 30 * Angles.Degree;

    public Fitted Fit(Curve curve)
    {
        Waypoint[] waypoints = curve.Waypoints;
        int checkedUpTo = 0;
        for (int repairs = 0; repairs <= MaxRepairs; repairs++)
        {
            if (IsOverAfter(WorkPerWaypoint * waypoints.Length))
                return default;
            if (FirstMisfit(waypoints, checkedUpTo, curve.EndYaw) is not { } misfit)
                return new Fitted(curve with { Waypoints = WithStops(waypoints) });
            int from = Math.Max(misfit - RunUpWaypoints, Math.Min(1, waypoints.Length - 1));
            Waypoint[]? repaired = repairs < MaxRepairs ? Repair(waypoints, from, misfit, curve.EndYaw) : null;
            if (repaired is null)
                return IsOverAfter(0) ? default : new Fitted(null, waypoints[misfit].Position);
            waypoints = repaired;
            checkedUpTo = from;
        }

        return default;
    }

    private static Pose2 PoseAt(Waypoint[] waypoints, int index) =>
        new(waypoints[index].Position, waypoints[index].YawFrom(waypoints[Math.Max(index - 1, 0)]));

    /// <returns>
    /// The waypoint that ends the segment on which a pose lies; null if it is on none from the first.
    /// </returns>
    private static int? SegmentUnder(Pose2 pose, Waypoint[] waypoints, int first)
    {
        int last = Math.Min(first + RejoinSegments, waypoints.Length - 2);
        for (int index = first; index <= last; index++)
        {
            double squared = pose.Position.SquaredDistanceToSegment(
                waypoints[index - 1].Position,
                waypoints[index].Position
            );
            if (squared > RejoinMetres * RejoinMetres)
                continue;
            if (Math.Abs(Angles.Wrap(PoseAt(waypoints, index).Yaw - pose.Yaw)) <= RejoinRadians)
                return index;
        }

        return null;
    }

    /// <summary>The first waypoint that the body cannot reach, or at which it cannot turn to go on.</summary>
    private int? FirstMisfit(Waypoint[] waypoints, int after, double? endYaw)
    {
        for (int index = after + 1; index < waypoints.Length; index++)
        {
            Pose2 pose = PoseAt(waypoints, index);
            Waypoint waypoint = waypoints[index];
            Point2 halfway = waypoint.Position.Toward(waypoints[index - 1].Position, 0.5);
            if (!waypoint.IsManoeuvre && !(Fits(pose) && Fits(new Pose2(halfway, pose.Yaw))))
                return index;

            // A manoeuvre's own turns were checked as it was found.
            bool isLast = index == waypoints.Length - 1;
            if (waypoint.IsManoeuvre && !isLast && waypoints[index + 1].IsManoeuvre)
                continue;
            double? nextYaw = isLast ? endYaw : PoseAt(waypoints, index + 1).Yaw;
            if (nextYaw is { } yaw && !CanTurn(pose, yaw))
                return index;
        }

        return null;
    }

    private bool IsOverAfter(int work) => deadline is not null && deadline.IsSmoothingOverAfter(work);

    private bool Fits(Pose2 pose) => space.GapAt(pose, space.Margin) >= space.Margin - ToleranceMetres;

    private bool CanTurn(Pose2 pose, double toYaw)
    {
        double turn = Angles.Wrap(toYaw - pose.Yaw);
        int steps = (int)Math.Ceiling(Math.Abs(turn) / TurnStepRadians);
        for (int step = 1; step <= steps; step++)
        {
            if (!Fits(pose with { Yaw = pose.Yaw + turn * step / steps }))
                return false;
        }

        return true;
    }

    /// <returns>Null if no manoeuvre gets past the misfit.</returns>
    private Waypoint[]? Repair(Waypoint[] waypoints, int from, int misfit, double? endYaw)
    {
        int past = misfit;
        while (past < waypoints.Length - 1 && !Fits(PoseAt(waypoints, past + 1)))
            past++;
        int rejoin = Math.Min(past + RunUpWaypoints, waypoints.Length - 1);
        bool mayEndAtGoal = rejoin + RejoinSegments >= waypoints.Length - 1;
        lattice.Begin(space, PoseAt(waypoints, from), StepMetres, toward: waypoints[rejoin].Position);
        while (lattice.TryTake(out Lattice.Node node) && lattice.Taken < MaxPosesPerRepair)
        {
            if (IsOverAfter(Lattice.WorkPerPose))
                return null;
            if (mayEndAtGoal && IsAtGoal(node.Pose, waypoints[^1].Position, endYaw))
                return Spliced(waypoints, from, lattice.WaypointsTo(node), waypoints.Length);
            if (node.Gear == Lattice.Gear.Forward && SegmentUnder(node.Pose, waypoints, rejoin) is { } segment)
                return Spliced(waypoints, from, lattice.WaypointsTo(node), segment + 1);
            lattice.Expand(node);
        }

        return null;
    }

    private bool IsAtGoal(Pose2 pose, Point2 goal, double? endYaw)
    {
        if (pose.Position.DistanceTo(goal) > DepartureFinder.AtGoalMetres)
            return false;
        return endYaw is not { } yaw
            || Math.Abs(Angles.Wrap(yaw - pose.Yaw)) <= EndYawRadians
            || space.CanTurnAt(pose.Position);
    }

    private static Waypoint[] Spliced(Waypoint[] waypoints, int from, Waypoint[] manoeuvre, int resume)
    {
        // The vehicle stops for the manoeuvre only if that begins with a turn or a change of gear.
        Waypoint joint = waypoints[from];
        if (manoeuvre.Length > 1)
        {
            double bend = Angles.Wrap(manoeuvre[1].YawFrom(joint) - PoseAt(waypoints, from).Yaw);
            bool changesGear = manoeuvre[1].IsReachedInReverse != joint.IsReachedInReverse;
            joint = joint with { IsStop = changesGear || Math.Abs(bend) > EndYawRadians };
        }

        return [.. waypoints[..from], joint, .. manoeuvre[1..], .. waypoints[resume..]];
    }

    /// <summary>A vehicle that drives off while it still turns swings wide, for which there must be room.</summary>
    private Waypoint[] WithStops(Waypoint[] waypoints)
    {
        double roomy = space.Body.TurningRadius + LineUpRoomMetres;
        Waypoint[] marked = [.. waypoints];
        for (int index = 0; index < marked.Length - 1; index++)
        {
            double bend = Angles.Wrap(PoseAt(marked, index + 1).Yaw - PoseAt(marked, index).Yaw);
            bool isSharp = index == 0 || Math.Abs(bend) > SharpBendRadians;
            if (isSharp && space.RoomAt(marked[index].Position, roomy) < roomy)
                marked[index] = marked[index] with { IsStop = true };
        }

        return marked;
    }
}
