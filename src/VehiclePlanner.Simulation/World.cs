using VehiclePlanner.Maps;

namespace VehiclePlanner.Simulation;

/// <summary>The ground truth: what is solid, and where the vehicle really is.</summary>
internal sealed class World(OccupancyGrid map, Pose2 start)
{
    private readonly ClearanceField walls = new(map, OccupancyGrid.IsSolid, edgeBlocks: false);

    public Pose2 Pose { get; set; } = start;

    /// <summary>Forward, in metres a second.</summary>
    public double Speed { get; set; }

    /// <summary>Round obstacles that are on no map.</summary>
    public List<(Point2 Centre, double Radius)> Drums { get; } = [];

    /// <summary>How far a ray goes before it meets something; infinite if nothing is within reach.</summary>
    public double Cast(Point2 from, double bearing, double reach)
    {
        Point2 direction = Point2.Polar(1, bearing);
        double nearest = CastAtWalls(from, direction, reach);
        foreach ((Point2 centre, double radius) in Drums)
        {
            double along = (centre - from).Dot(direction), aside = (centre - from).Cross(direction);
            if (along > 0 && Math.Abs(aside) < radius)
                nearest = Math.Min(nearest, Math.Max(along - Math.Sqrt(radius * radius - aside * aside), 0));
        }

        return nearest <= reach ? nearest : double.PositiveInfinity;
    }

    /// <summary>Leaps across open ground by its clearance, and walks cell by cell only near walls.</summary>
    private double CastAtWalls(Point2 from, Point2 direction, double reach)
    {
        double stride = 4 * map.Resolution;
        for (double travelled = 0; travelled < reach;)
        {
            Point2 at = from + direction * travelled;
            double room = walls.At(at);
            for (var walk = new CellWalk(map.ToCells(at), map.ToCells(at + direction * stride)); room < stride && walk.MoveNext();)
            {
                if (OccupancyGrid.IsSolid(map[walk.X, walk.Y]))
                    return travelled + walk.Entry * stride;
            }

            travelled += Math.Max(room, stride);
        }

        return double.PositiveInfinity;
    }
}
