using VehiclePlanner.Maps;

namespace VehiclePlanner.Mission;

/// <summary>Picks the obstacles that a search goes by.</summary>
internal static class PlanObstacles
{
    /// <summary>What has moved of late is given this much more room than what stands.</summary>
    private const double MoverRoomMetres = 0.3;

    private const int PointsPerRing = 8;

    /// <summary>Obstacles in squares of this side that touch are one thing. No vehicle passes between them.</summary>
    private const double SameThingMetres = 0.25;

    /// <summary>A ring round each mover, but for the part that would shut the vehicle in where it stands.</summary>
    public static IEnumerable<Point2> RingsRound(Point2[] movers, Point2 start, double turningClearance)
    {
        foreach (Point2 mover in movers)
        {
            for (int index = 0; index < PointsPerRing; index++)
            {
                Point2 point = mover + Point2.Polar(MoverRoomMetres, Math.Tau * index / PointsPerRing);
                if (point.DistanceTo(start) > turningClearance)
                    yield return point;
            }
        }
    }

    /// <summary>
    /// The things of which some part has been seen from near. The others may have gone, or be a slope ahead.
    /// </summary>
    public static Point2[] Certain(Point2[] obstacles, Point2[] seenFromNear)
    {
        HashSet<(int X, int Y)> uncertain = [.. obstacles.Select(SquareOf)];
        Queue<(int X, int Y)> certain = new(seenFromNear.Select(SquareOf).Where(uncertain.Remove));
        while (certain.TryDequeue(out (int X, int Y) square))
        {
            for (int y = square.Y - 1; y <= square.Y + 1; y++)
            {
                for (int x = square.X - 1; x <= square.X + 1; x++)
                {
                    if (uncertain.Remove((x, y)))
                        certain.Enqueue((x, y));
                }
            }
        }

        return Array.FindAll(obstacles, obstacle => !uncertain.Contains(SquareOf(obstacle)));
    }

    private static (int X, int Y) SquareOf(Point2 point) =>
        ((int)Math.Floor(point.X / SameThingMetres), (int)Math.Floor(point.Y / SameThingMetres));
}
