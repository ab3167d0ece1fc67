namespace VehiclePlanner.Tests;

/// <summary>A made-up place of straight walls, and the ranges that a scanner would measure in it.</summary>
internal sealed class Scenery
{
    private const double NoiseMetres = 0.008;

    private readonly List<(Point2 From, Point2 To, Func<bool> Echoes)> walls = [];
    private readonly Random noise = new(7);

    /// <summary>Poses along straight legs from the origin, with a turn on the spot after each.</summary>
    public static Pose2[] Drive(double stepMetres, params (double Metres, double Turn)[] legs)
    {
        List<Pose2> poses = [default];
        foreach ((double metres, double turn) in legs)
        {
            for (int step = 0; step < Math.Round(metres / stepMetres); step++)
                poses.Add(poses[^1].Advanced(stepMetres, 0));
            int turns = (int)Math.Round(Math.Abs(turn) / 0.1);
            for (int step = 0; step < turns; step++)
                poses.Add(poses[^1].Advanced(0, turn / turns));
        }

        return [.. poses];
    }

    /// <summary>A wall, which swallows a beam whenever <c>echoes</c> says no.</summary>
    public Scenery Wall(double x0, double y0, double x1, double y1, Func<bool> echoes = null)
    {
        walls.Add((new(x0, y0), new(x1, y1), echoes ?? (() => true)));
        return this;
    }

    public Scenery Box(double x0, double y0, double x1, double y1) =>
        Wall(x0, y0, x1, y0).Wall(x1, y0, x1, y1).Wall(x1, y1, x0, y1).Wall(x0, y1, x0, y0);

    /// <summary>Evenly over a field of view, which is negative for a scanner that is upside down.</summary>
    public float[] Scan(Pose2 scanner, int beams, double fieldDegrees, double reach)
    {
        double field = fieldDegrees * Angles.Degree;
        return
        [
            .. Enumerable
                .Range(0, beams)
                .Select(beam => Cast(scanner.Position, scanner.Yaw - field / 2 + field * beam / (beams - 1)))
                .Select(range => range < reach ? (float)range : float.PositiveInfinity),
        ];
    }

    private double Cast(Point2 from, double bearing)
    {
        Point2 ray = Point2.Polar(1, bearing);
        double nearest = double.PositiveInfinity;
        Func<bool> echoes = () => false;
        foreach (var wall in walls)
        {
            Point2 along = wall.To - wall.From;
            double range = (wall.From - from).Cross(along) / ray.Cross(along);
            double share = (wall.From - from).Cross(ray) / ray.Cross(along);
            if (range > 0 && range < nearest && share is >= 0 and <= 1)
            {
                nearest = range;
                echoes = wall.Echoes;
            }
        }

        return echoes() ? nearest + NoiseMetres * 3.5 * (noise.NextDouble() - 0.5) : double.PositiveInfinity;
    }
}
