using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>
/// Finds the ways out of a start at which the vehicle may not turn on the spot: beside a wall, in a lane, or with
/// ground behind it that it has not seen. The sweep then picks the best of them for each route.
/// </summary>
/// <param name="lattice">The search to use.</param>
/// <param name="settings">Without a body in them, a departure only ever gains room.</param>
/// <param name="space">What the body must keep clear of.</param>
/// <param name="unseen">The edge of the ground that the scanner has seen, where it cannot look now.</param>
internal sealed class DepartureFinder(Lattice lattice, PlannerSettings settings, BodySpace space, ObstacleSet unseen)
{
    public const int MaxDepartures = 12;

    /// <summary>How near the goal a departure must end to be the whole route.</summary>
    public const double AtGoalMetres = 0.06;

    /// <summary>The farthest that the vehicle goes over unseen ground.</summary>
    public const double MaxCreepMetres = 1.5;

    /// <summary>Enough to back some 20 m out of a lane.</summary>
    private const int MaxPoses = 16_000;

    private const double StepMetres = 0.1;

    /// <summary>Over unseen ground every centimetre counts.</summary>
    private const double CreepStepMetres = 0.05;

    /// <summary>The edge of the seen ground is only this exact, so a tail that swings must keep away from it.</summary>
    private const double UnseenGapMetres = 0.06;

    /// <summary>Beyond this from the start the vehicle no longer turns round. It drives on, or backs on.</summary>
    private const double ReachMetres = 2;

    /// <summary>Departures that end nearer together than this are much the same.</summary>
    private const double ApartMetres = 0.5;

    /// <summary>The vehicle does not reverse if it is in the open after going forward this far.</summary>
    private const double ShortForwardMetres = 1.5;

    /// <summary>The map's clearance ripples by this much along a straight wall.</summary>
    private const double RippleMetres = 0.005;

    /// <summary>Whether the vehicle can turn here, over ground that it has seen.</summary>
    public bool IsInTheOpen(Point2 point) =>
        HasRoomToTurn(point) && unseen.IsClear(point, point, space.Body.TurningRadius + UnseenGapMetres);

    public bool HasRoomToTurn(Point2 point) =>
        settings.Body is null ? space.Around.IsClear(point, point, settings.RobotRadius) : space.CanTurnAt(point);

    /// <summary>Those that sweep only ground which has been seen.</summary>
    public Departure[] OverSeenGround(Pose2 start, Point2 goal, Deadline deadline)
    {
        if (!MayLeave(start))
            return [];
        List<Departure> found = [];
        lattice.Begin(space, start, StepMetres);
        while (TryTake(start, deadline, out Lattice.Node node) && found.Count < MaxDepartures)
        {
            if (SweepsUnseenGround(node) || IsPastAnEnd(node, found))
                continue;
            if (EndAt(node, start, goal) is { } end)
            {
                if (!found.Exists(other => other.Kind == end && IsNear(other, node)))
                    found.Add(new Departure(lattice.WaypointsTo(node), node.Pose, end));
            }
            else if (IsWithinReach(node, start))
            {
                lattice.Expand(node);
            }
            else
            {
                lattice.Drive(node, Lattice.Gear.Reverse);
            }
        }

        if (found.Exists(IsShortAndForward))
            found.RemoveAll(departure => departure.Reverses);
        return [.. found];
    }

    /// <summary>The shortest way to room enough to turn, whether or not its ground has been seen.</summary>
    public Departure[] ByCreeping(Pose2 start, Deadline deadline)
    {
        if (!MayLeave(start))
            return [];
        lattice.Begin(space, start, CreepStepMetres);
        while (TryTake(start, deadline, out Lattice.Node node))
        {
            if (HasRoomToTurn(node.Pose.Position))
                return [new Departure(lattice.WaypointsTo(node), node.Pose, DepartureEnd.InTheOpen)];
            if (node.Metres < MaxCreepMetres)
                lattice.Expand(node);
        }

        return [];
    }

    private static bool IsShortAndForward(Departure departure) =>
        departure is { Kind: DepartureEnd.InTheOpen, Reverses: false, Length: <= ShortForwardMetres };

    private static bool IsWithinReach(in Lattice.Node node, Pose2 start) =>
        node.Pose.Position.DistanceTo(start.Position) < ReachMetres;

    private static bool IsNear(Departure departure, in Lattice.Node node) =>
        departure.End.Position.DistanceTo(node.Pose.Position) < ApartMetres;

    /// <summary>
    /// Without this the search would go on along a wall for ever, beside the open ground it has found.
    /// </summary>
    private static bool IsPastAnEnd(in Lattice.Node node, List<Departure> found)
    {
        foreach (Departure departure in found)
        {
            bool isSameGear = departure.Waypoints[^1].IsReachedInReverse == (node.Gear == Lattice.Gear.Reverse);
            if (departure.Kind == DepartureEnd.InTheOpen && isSameGear && IsNear(departure, node))
                return true;
        }

        return false;
    }

    /// <summary>A disc that is wider than the body needs stands for a load, whose shape is not known.</summary>
    private bool MayLeave(Pose2 start) =>
        settings.Body is not null
        || settings.RobotRadius <= space.Body.TurningRadius + RippleMetres
        || HasRoomToTurn(start.Position);

    private bool TryTake(Pose2 start, Deadline deadline, out Lattice.Node node)
    {
        while (lattice.TryTake(out node) && lattice.Taken < MaxPoses && !deadline.IsOverAfter(Lattice.WorkPerPose))
        {
            if (settings.Body is not null || KeepsItsRoom(start.Position, node.Pose.Position))
                return true;
        }

        return false;
    }

    private bool KeepsItsRoom(Point2 start, Point2 point)
    {
        double atStart = Math.Min(space.Around.ClearanceAt(start, settings.Radius), settings.Radius);
        return space.Around.ClearanceAt(point, settings.Radius) >= atStart - RippleMetres;
    }

    private bool SweepsUnseenGround(in Lattice.Node node)
    {
        if (node.Parent < 0)
            return false;
        double gap = unseen.GapTo(node.Pose, space.Body, UnseenGapMetres);
        return node.IsTurning ? gap < UnseenGapMetres : gap <= 0;
    }

    private DepartureEnd? EndAt(in Lattice.Node node, Pose2 start, Point2 goal)
    {
        if (IsInTheOpen(node.Pose.Position))
            return DepartureEnd.InTheOpen;
        if (node.Pose.Position.DistanceTo(goal) <= AtGoalMetres)
            return DepartureEnd.AtTheGoal;
        if (node.Gear == Lattice.Gear.Forward && !IsWithinReach(node, start))
            return DepartureEnd.LinedUp;
        return null;
    }
}
