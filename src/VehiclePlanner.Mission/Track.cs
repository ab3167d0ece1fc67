using VehiclePlanner.Maps;

namespace VehiclePlanner.Mission;

/// <summary>A route, and how far along it the vehicle has come. Progress never goes back, and never leaps to a later pass nearby.</summary>
internal sealed class Track
{
    private const double LookAhead = 3;

    private readonly Point2[] points;
    private readonly double[] distances;
    private int segment;

    public Track(Point2[] points)
    {
        this.points = points;
        distances = new double[points.Length];
        for (int point = 1; point < points.Length; point++)
            distances[point] = distances[point - 1] + points[point - 1].DistanceTo(points[point]);
        Progress = new(0, distances[^1], 0);
    }

    public Progress Progress { get; private set; }

    public void Follow(Point2 position)
    {
        double nearest = double.PositiveInfinity, done = Progress.DistanceDone;
        for (int next = segment; next + 1 < points.Length && distances[next] <= Progress.DistanceDone + LookAhead; next++)
        {
            double fraction = position.FractionAlong(points[next], points[next + 1]);
            double gap = position.DistanceTo(points[next].Toward(points[next + 1], fraction));
            if (gap < nearest)
                (nearest, segment, done) = (gap, next, distances[next] + fraction * (distances[next + 1] - distances[next]));
        }

        done = Math.Max(done, Progress.DistanceDone);
        Progress = new(done, distances[^1] - done, nearest);
    }

    /// <summary>Whether what is left of the route keeps this much room from every obstacle.</summary>
    public bool IsClearOf(ObstacleSet obstacles, double radius)
    {
        for (int next = segment; next + 1 < points.Length; next++)
        {
            double length = distances[next + 1] - distances[next];
            Point2 from = next == segment && length > 0 ? points[next].Toward(points[next + 1], (Progress.DistanceDone - distances[next]) / length) : points[next];
            if (!obstacles.IsClear(from, points[next + 1], radius))
                return false;
        }

        return true;
    }
}
