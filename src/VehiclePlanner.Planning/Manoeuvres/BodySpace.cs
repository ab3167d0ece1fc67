using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>Tells how much room a rectangular body has at a pose.</summary>
/// <param name="Body">The rectangle.</param>
/// <param name="Around">The map, and the obstacles on it.</param>
/// <param name="Echoes">What the scanner has seen near the vehicle, be it on the map or not.</param>
/// <param name="Margin">The gap that every part of the body should keep.</param>
internal sealed record BodySpace(Footprint Body, Surroundings Around, ObstacleSet Echoes, double Margin)
{
    /// <summary>Above the collision check's own margin by the scanner's noise, or that would refuse the plan.</summary>
    private const double MinMarginMetres = 0.06;

    /// <summary>The outline is tried against the map at least this finely.</summary>
    private const double OutlineStepMetres = 0.04;

    /// <summary>A route keeps the whole clearance margin to each side. A corner that swings out may use half.</summary>
    public static double MarginFor(PlannerSettings settings) => Math.Max(settings.ClearanceMargin / 2, MinMarginMetres);

    /// <summary>The room around a point, or <paramref name="enough"/> if there is more.</summary>
    public double RoomAt(Point2 point, double enough)
    {
        double room = Math.Min(Around.ClearanceAt(point, enough), enough);
        return Echoes.Clearance(point, point, room);
    }

    public bool CanTurnAt(Point2 point)
    {
        double needed = Body.TurningRadius + Margin;
        return RoomAt(point, needed) >= needed;
    }

    /// <summary>The gap between the body and the nearest thing, or <paramref name="enough"/> if it is wider.</summary>
    public double GapAt(Pose2 pose, double enough)
    {
        double gap = GapToMap(pose, enough);
        gap = Around.Obstacles.GapTo(pose, Body, gap);
        return Echoes.GapTo(pose, Body, gap);
    }

    /// <summary>Walks round the outline, and leaps over the stretches that a wide clearance proves free.</summary>
    private double GapToMap(Pose2 pose, double enough)
    {
        double atMiddle = Around.Map.At(pose.Position);
        if (atMiddle >= Body.TurningRadius + enough)
            return enough;

        // A small blocked patch may lie wholly under the body.
        double gap = Math.Clamp(atMiddle - Math.Min(Body.HalfWidth, Body.HalfLength), 0, enough);
        Point2 forward = pose.Forward;
        for (int side = 0; side < 4; side++)
        {
            Point2 from = pose.Position + Body.Corner(side).Rotated(forward);
            Point2 to = pose.Position + Body.Corner(side + 1).Rotated(forward);
            double length = from.DistanceTo(to);
            double along = 0;
            while (along < length)
            {
                double clearance = Around.Map.At(from.Toward(to, along / length));
                gap = Math.Min(gap, clearance);
                along += Math.Max(clearance - gap, OutlineStepMetres);
            }
        }

        return gap;
    }
}
