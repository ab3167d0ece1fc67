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

    /// <summary>An uncertain threat is tried at this many places, all equally likely.</summary>
    private const int Places = 400;

    private static readonly double GoldenAngle = Math.PI * (3 - Math.Sqrt(5));

    public static double Along(Point2 from, Point2 to, Threat[] threats, OccupancyGrid map) =>
        Along(from, to, new ExposureSources(threats), map);

    public static double Along(Point2 from, Point2 to, ExposureSources sources, OccupancyGrid map)
    {
        double length = from.DistanceTo(to);
        int steps = (int)Math.Ceiling(length / StepMetres);
        double exposure = 0;
        for (int step = 0; step < steps; step++)
        {
            Point2 middle = from + (to - from) * ((step + 0.5) / steps);
            foreach (Threat threat in sources.Threats)
                exposure += MeanLevelAt(middle, threat, sources.TargetHeight, map) * length / steps;
            foreach (CostLayer layer in sources.Layers)
                exposure += layer.LevelAt(middle) * length / steps;
            foreach (Zone zone in sources.Zones)
                exposure += Surrounds(zone.Polygon, middle) ? zone.Level * length / steps : 0;
        }

        return exposure;
    }

    private static double MeanLevelAt(Point2 point, Threat threat, double targetHeight, OccupancyGrid map)
    {
        if (threat.Sigma == 0)
            return LevelAt(point, threat, targetHeight, map);
        double sum = 0;
        for (int place = 0; place < Places; place++)
        {
            double error = threat.Sigma * Math.Sqrt(-2 * Math.Log((place + 0.5) / Places));
            Point2 position = threat.Position + Point2.Polar(error, place * GoldenAngle);
            sum += LevelAt(point, threat.WithFiniteMean() with { Position = position }, targetHeight, map);
        }

        return sum / Places;
    }

    /// <summary>The severity over the squared distance, and in cover at most one over the map's area.</summary>
    private static double LevelAt(Point2 point, Threat threat, double targetHeight, OccupancyGrid map)
    {
        Point2 ray = point - threat.Position;
        if (ray.Length > threat.Range || !IsWithin(threat.Sector, ray))
            return 0;
        double distance = Math.Clamp(ray.Length, threat.MinRadius, threat.MaxRadius);
        double inSight = threat.Severity / (distance * distance);
        if (!threat.LineOfSight || !IsHidden(point, threat, targetHeight, map))
            return inSight;
        return Math.Min(inSight, 1 / (map.Width * map.Resolution * map.Height * map.Resolution));
    }

    private static bool IsWithin(Sector? sector, Point2 ray) =>
        sector is not (double yaw, double width)
        || Math.Abs(Angles.Wrap(ray.Bearing - yaw * Angles.Degree)) <= width / 2 * Angles.Degree;

    /// <summary>A height that is not known is NaN, which is above nothing.</summary>
    private static bool IsHidden(Point2 point, Threat threat, double targetHeight, OccupancyGrid map)
    {
        double eye = map.HeightAt(threat.Position) + threat.Height;
        double rise = map.HeightAt(point) + targetHeight - eye;
        double steps = Math.Ceiling(SightStepsPerCell * threat.Position.DistanceTo(point) / map.Resolution);
        for (int step = 1; step < steps; step++)
        {
            Point2 onTheWay = threat.Position + (point - threat.Position) * (step / steps);
            if (OccupancyGrid.IsSolid(map.At(onTheWay)) || map.HeightAt(onTheWay) > eye + rise * step / steps)
                return true;
        }

        return false;
    }

    /// <summary>Seen from inside a polygon, its sides go a whole turn round.</summary>
    private static bool Surrounds(Point2[] polygon, Point2 point)
    {
        double turn = 0;
        for (int corner = 0; corner < polygon.Length; corner++)
        {
            Point2 next = polygon[(corner + 1) % polygon.Length];
            turn += Angles.Wrap((next - point).Bearing - (polygon[corner] - point).Bearing);
        }

        return Math.Abs(turn) > Math.PI;
    }
}
