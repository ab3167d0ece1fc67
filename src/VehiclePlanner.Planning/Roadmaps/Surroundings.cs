using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>The map and the obstacles seen on it, together.</summary>
internal readonly record struct Surroundings(ClearanceField Map, ObstacleSet Obstacles)
{
    /// <summary>The room around a point, or <paramref name="enough"/> if there is more.</summary>
    public double ClearanceAt(Point2 point, double enough) =>
        Math.Min(Map.At(point), Obstacles.Clearance(point, point, enough));

    public bool IsClear(Point2 from, Point2 to, double radius) =>
        Map.IsClear(from, to, radius) && Obstacles.IsClear(from, to, radius);

    /// <summary>
    /// Like <see cref="IsClear"/>, but a segment may start with too little room if it only gains until it has enough.
    /// </summary>
    public bool IsWayOut(Point2 from, Point2 to, double radius)
    {
        // The map's clearance is a lower bound that ripples slightly between cell corners.
        double step = Map.Grid.Resolution / 2;
        double ripple = Map.Grid.Resolution / 20;
        double length = from.DistanceTo(to);
        double widest = 0;
        for (double along = 0; along <= length; along += step)
        {
            Point2 point = along == 0 ? from : from.Toward(to, along / length);
            double room = ClearanceAt(point, radius + step);
            if (room >= radius && IsClear(point, to, radius))
                return true;
            if (room < widest - ripple || room >= radius + step)
                return false;
            widest = Math.Max(widest, room);
        }

        return false;
    }
}
