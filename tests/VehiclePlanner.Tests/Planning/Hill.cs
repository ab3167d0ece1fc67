namespace VehiclePlanner.Tests;

/// <summary>
/// An open field of 24 by 16 m with a hill between its ends. The way north of the hill passes a threat, and the way
/// south is the longer.
/// </summary>
internal static class Hill
{
    public const double Height = 1.2;

    public static readonly Point2 Start = new(2, 9);
    public static readonly Point2 Goal = new(22, 9);
    public static readonly Point2 Top = new(12, 8.5);
    public static readonly Threat Threat = new("eye", new(12, 15.5), 1, MinRadius: 0.5);

    public static OccupancyGrid Map() =>
        MapOf(96, 64, 0.25, point => Height * Math.Exp(-Math.Pow(point.DistanceTo(Top) / 3, 2)));

    /// <summary>Free ground, with this height at the centre of each cell.</summary>
    public static OccupancyGrid MapOf(int width, int height, double resolution, Func<Point2, double> heightAt)
    {
        float HeightOf(int cell) => (float)heightAt(new Point2(cell % width + 0.5, cell / width + 0.5) * resolution);
        return new(width, height, resolution, default, new sbyte[width * height])
        {
            Heights = [.. Enumerable.Range(0, width * height).Select(HeightOf)],
        };
    }

    public static string Write(Scratch scratch, OccupancyGrid map = null)
    {
        MapWriter.Save(map ?? Map(), new Datum(52, 4, 0), scratch.PathOf("hill.yaml"), "hill.pgm");
        return scratch.PathOf("hill.yaml");
    }

    /// <summary>A layer that is 1 a metre west of x = 12 and south of y = 12, and nothing elsewhere.</summary>
    public static JsonNode WriteMud(Scratch scratch)
    {
        scratch.Write("mud.pgm", [.. "P5 2 2 255\n"u8, 0, 0, 100, 0]);
        const string thresholds = "negate: 0\noccupied_thresh: 0.99\nfree_thresh: 0.01\n";
        string file = scratch.Write(
            "mud.yaml",
            $"image: mud.pgm\nresolution: 12\norigin: [0, 0, 0]\nmode: raw\n{thresholds}"
        );
        return new JsonObject
        {
            ["name"] = "mud",
            ["file"] = file,
            ["scale"] = 0.01,
            ["criterion"] = true,
        };
    }

    /// <summary>The rises in steps of 2 cm along a track. It shares no code with the planner's climb.</summary>
    public static double TrueClimb(OccupancyGrid map, IReadOnlyList<Point2> track)
    {
        double climb = 0;
        double last = HeightAt(map, track[0]);
        foreach ((Point2 from, Point2 to) in track.Zip(track.Skip(1)))
        {
            int parts = 1 + (int)(from.DistanceTo(to) / 0.02);
            for (int part = 1; part <= parts; part++)
            {
                double height = HeightAt(map, from.Toward(to, (double)part / parts));
                climb += Math.Max(height - last, 0);
                last = height;
            }
        }

        return climb;
    }

    private static double HeightAt(OccupancyGrid map, Point2 point)
    {
        Point2 cells = map.ToCells(point);
        double x = Math.Clamp(cells.X - 0.5, 0, map.Width - 1.000001);
        double y = Math.Clamp(cells.Y - 0.5, 0, map.Height - 1.000001);
        double InRow(int row) =>
            double.Lerp(map.Heights[row * map.Width + (int)x], map.Heights[row * map.Width + (int)x + 1], x % 1);
        return double.Lerp(InRow((int)y), InRow((int)y + 1), y % 1);
    }
}
