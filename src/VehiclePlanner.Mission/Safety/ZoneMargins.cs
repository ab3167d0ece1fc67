using VehiclePlanner.Localization;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Mission;

/// <summary>No sensor sees a zone, so the vehicle keeps away from it by as much as its pose may be wrong.</summary>
internal static class ZoneMargins
{
    private const double Sigmas = 2;

    /// <summary>A plan keeps this many times the guard's margin, since the uncertainty changes on the way.</summary>
    private const double PlanningFactor = 1.5;

    /// <summary>How far the vehicle's middle may be from where the pose puts it.</summary>
    public static double ForPosition(PoseEstimate pose) => Sigmas * pose.PositionSigma;

    /// <summary>How far any part of the body may be from where the pose puts it.</summary>
    public static double ForGuard(PoseEstimate pose, Footprint body)
    {
        double byHeading = Math.Min(Sigmas * pose.YawSigma * body.TurningRadius, body.TurningRadius - body.HalfWidth);
        return ForPosition(pose) + byHeading;
    }

    /// <summary>The zones as a search should see them. The spare part of the margin never shuts the start in.</summary>
    public static ZoneSet ForPlanning(ZoneSet zones, PoseEstimate pose, MissionSettings settings)
    {
        if (zones.Border.IsEmpty)
            return zones;
        double least = ForGuard(pose, settings.Motion.Vehicle.Body);
        double most = PlanningFactor * least;
        double turning = settings.Planner.TurningClearance;
        double spare = zones.Border.Clearance(pose.Position, pose.Position, turning + most) - turning;
        return zones.Widened(Math.Clamp(spare, least, most));
    }
}
