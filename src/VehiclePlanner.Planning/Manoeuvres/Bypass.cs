using VehiclePlanner.Maps;
using Square = (int X, int Y);

namespace VehiclePlanner.Planning;

/// <summary>
/// Leads a route round the obstacles that lie on it, by a search on a fine grid nearby. On a large map the roadmap's
/// nodes are far apart, and there may be room past an obstacle where no link leads.
/// </summary>
/// <param name="around">The map and the obstacles.</param>
/// <param name="settings">The way round keeps their clearance.</param>
/// <param name="deadline">Null if the work is bounded only by its own counts.</param>
internal sealed class Bypass(Surroundings around, PlannerSettings settings, Deadline? deadline)
{
    private const double SquareMetres = 0.05;
    private const double RouteStepMetres = 0.2;

    /// <summary>Some 30 m² for each obstacle.</summary>
    private const int MaxSquares = 12_000;

    private const int MaxObstacles = 4;
    private const int WorkPerSquare = 128;

    /// <summary>
    /// The way round leaves the route this many steps before the obstacle, and meets it as many after.
    /// </summary>
    private const int RunUpSteps = 6;

    /// <returns>The route itself if nothing lies on it, and null if there is no way round.</returns>
    public Point2[]? Round(Point2[] route)
    {
        if (FirstBlocked(route) is null)
            return route;
        Point2[] points = Subdivided(route);
        for (int passed = 0; passed <= MaxObstacles; passed++)
        {
            if (FirstBlocked(points) is not { } blocked)
                return points;
            int from = Math.Max(blocked - RunUpSteps, 0);
            int to = ClearAgainAfter(points, blocked);
            if (Search(points[from], points[to]) is not { } way)
                return null;
            points = [.. points[..from], .. Subdivided(PulledTaut(way)), .. points[(to + 1)..]];
        }

        return null;
    }

    private static Point2[] Subdivided(Point2[] route) => Smoother.Subdivide(route, RouteStepMetres);

    private int? FirstBlocked(Point2[] points)
    {
        for (int index = 0; index < points.Length - 1; index++)
        {
            if (!around.Obstacles.IsClear(points[index], points[index + 1], settings.HalfWidth))
                return index;
        }

        return null;
    }

    private int ClearAgainAfter(Point2[] points, int blocked)
    {
        int index = blocked;
        int clearInARow = 0;
        while (index < points.Length - 1 && clearInARow < RunUpSteps)
        {
            index++;
            clearInARow = RoomAt(points[index]) >= settings.Radius ? clearInARow + 1 : 0;
        }

        return index;
    }

    private double RoomAt(Point2 point) => Math.Min(around.ClearanceAt(point, settings.Radius), settings.Radius);

    /// <summary>A* from square to square. A start that lacks the clearance may only gain room.</summary>
    private List<Point2>? Search(Point2 from, Point2 to)
    {
        Point2 MiddleOf(Square square) => from + new Point2(square.X, square.Y) * SquareMetres;

        Dictionary<Square, Square> cameFrom = [];
        PriorityQueue<(Square At, Square From, double Metres, double RoomBefore), double> open = new();
        open.Enqueue(default, 0);
        while (open.TryDequeue(out var step, out _) && cameFrom.Count < MaxSquares)
        {
            if (cameFrom.ContainsKey(step.At))
                continue;
            if (deadline is not null && deadline.IsSmoothingOverAfter(WorkPerSquare))
                return null;
            Point2 here = MiddleOf(step.At);
            double room = RoomAt(here);
            if (room < step.RoomBefore)
                continue;
            cameFrom[step.At] = step.From;
            if (here.DistanceTo(to) <= SquareMetres)
            {
                List<Point2> way = [to];
                for (Square square = step.At; square != default; square = cameFrom[square])
                    way.Add(MiddleOf(square));
                way.Add(from);
                way.Reverse();
                return way;
            }

            for (int beside = 0; beside < 9; beside++)
            {
                Square next = (step.At.X + beside % 3 - 1, step.At.Y + beside / 3 - 1);
                double metres = step.Metres + here.DistanceTo(MiddleOf(next));
                if (!cameFrom.ContainsKey(next))
                    open.Enqueue((next, step.At, metres, room), metres + MiddleOf(next).DistanceTo(to));
            }
        }

        return null;
    }

    /// <summary>Keeps only the bends of a way of small steps.</summary>
    private Point2[] PulledTaut(List<Point2> way)
    {
        List<Point2> bends = [way[0]];
        for (int index = 1; index < way.Count - 1; index++)
        {
            if (!around.IsWayOut(bends[^1], way[index + 1], settings.Radius))
                bends.Add(way[index]);
        }

        return [.. bends, way[^1]];
    }
}
