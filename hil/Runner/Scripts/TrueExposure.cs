using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner.Hil;

/// <summary>
/// The bench's own measure of exposure, summed in small steps from the definition. It shares no code with the planner's
/// closed forms and viewsheds, so a mistake there cannot cancel out.
/// </summary>
internal static class TrueExposure
{
    private const double StepMetres = 0.01;
    private const double SightStepsPerCell = 4;

    public static double Along(Point2 from, Point2 to, Threat[] threats, OccupancyGrid map)
    {
        double length = from.DistanceTo(to);
        int steps = (int)Math.Ceiling(length / StepMetres);
        double exposure = 0;
        for (int step = 0; step < steps; step++)
        {
            Point2 middle = from + (to - from) * ((step + 0.5) / steps);
            foreach (Threat threat in threats)
                exposure += LevelAt(middle, threat, map) * length / steps;
        }

        return exposure;
    }

    /// <summary>The severity over the squared distance, and in cover at most one over the map's area.</summary>
    private static double LevelAt(Point2 point, Threat threat, OccupancyGrid map)
    {
        double distance = Math.Clamp(point.DistanceTo(threat.Position), threat.MinRadius, threat.MaxRadius);
        double inSight = threat.Severity / (distance * distance);
        if (!threat.LineOfSight || !IsWallBetween(threat.Position, point, map))
            return inSight;
        return Math.Min(inSight, 1 / (map.Width * map.Resolution * map.Height * map.Resolution));
    }

    private static bool IsWallBetween(Point2 from, Point2 to, OccupancyGrid map)
    {
        double steps = Math.Ceiling(SightStepsPerCell * from.DistanceTo(to) / map.Resolution);
        for (int step = 1; step < steps; step++)
        {
            if (OccupancyGrid.IsSolid(map.At(from + (to - from) * (step / steps))))
                return true;
        }

        return false;
    }
}
