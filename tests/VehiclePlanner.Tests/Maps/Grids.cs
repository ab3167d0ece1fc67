namespace VehiclePlanner.Tests;

internal static class Grids
{
    public static OccupancyGrid Of(
        double width,
        double height,
        double resolution,
        Func<double, double, bool> isSolid,
        Pose2 origin = default
    )
    {
        int columns = (int)Math.Round(width / resolution);
        int rows = (int)Math.Round(height / resolution);
        sbyte[] cells =
        [
            .. Enumerable
                .Range(0, columns * rows)
                .Select(cell =>
                    (sbyte)(isSolid((cell % columns + 0.5) * resolution, (cell / columns + 0.5) * resolution) ? 100 : 0)
                ),
        ];
        return new(columns, rows, resolution, origin, cells);
    }

    /// <summary>A turned and shifted map of 12 by 9 m with blocks and one-cell walls.</summary>
    public static OccupancyGrid Cluttered(int seed)
    {
        var random = new SeededRandom(seed);
        (double X, double Y, double Width, double Height)[] blocks =
        [
            .. Enumerable
                .Range(0, 9)
                .Select(block =>
                    (
                        random.Between(0, 12),
                        random.Between(0, 9),
                        block % 3 == 0 ? 0.1 : random.Between(0.1, 2.5),
                        block % 3 == 1 ? 0.1 : random.Between(0.1, 2.5)
                    )
                ),
        ];
        return Of(
            12,
            9,
            0.1,
            (x, y) =>
                blocks.Any(block =>
                    x >= block.X && x < block.X + block.Width && y >= block.Y && y < block.Y + block.Height
                ),
            new(random.Between(-50, 50), random.Between(-50, 50), random.Between(-3, 3))
        );
    }

    /// <summary>The true distance to the nearest cell that is not free, or to the edge, up to a limit.</summary>
    public static double Clearance(OccupancyGrid map, Point2 point, double enough)
    {
        Point2 at = map.ToCells(point);
        int reach = (int)(enough / map.Resolution) + 2;
        double nearest = enough / map.Resolution;
        for (int y = (int)at.Y - reach; y <= at.Y + reach; y++)
        {
            for (int x = (int)at.X - reach; x <= at.X + reach; x++)
            {
                if (map[x, y] != 0)
                    nearest = Math.Min(
                        nearest,
                        at.DistanceTo(new(Math.Clamp(at.X, x, x + 1), Math.Clamp(at.Y, y, y + 1)))
                    );
            }
        }

        return nearest * map.Resolution;
    }

    public static double ClearanceAlong(OccupancyGrid map, Point2 from, Point2 to, double enough)
    {
        int steps = (int)(2 * from.DistanceTo(to) / map.Resolution) + 1;
        return Enumerable
            .Range(0, steps + 1)
            .Min(step => Clearance(map, from.Toward(to, (double)step / steps), enough));
    }
}
