using VehiclePlanner.Core;
using VehiclePlanner.Link;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner.Station;

/// <summary>
/// Draws each vehicle's exposure with the planner's own code, so that the shadows shown are the ones planned with.
/// </summary>
internal sealed class Shading(MessageCache cache)
{
    public const string TopicName = "shading";

    private const int MaxPixelsPerSide = 1000;

    // A pixel holds 16 steps for each doubling of the level, and 255 is the level close to the worst threat.
    private const double StepsPerDoubling = 16;
    private const double BrightestPixel = 255;

    /// <summary>
    /// The scale's top is the level near a threat, at the free ground's width divided by this. On a large map that is
    /// farther out, or all but a dot would be blank.
    /// </summary>
    private const double NearDistancesPerWidth = 24;

    /// <summary>Redraws whenever a vehicle's map or threats change, until cancelled.</summary>
    public async Task RunAsync(CancellationToken stop)
    {
        long after = 0;
        while (!stop.IsCancellationRequested)
        {
            CachedMessage[] changes = await cache.NewerAsync(after, IsMapOrThreats, stop);
            if (changes.Length > 0)
                after = changes[^1].Serial;
            foreach (string vehicle in changes.Select(message => message.Vehicle).Distinct())
                Redraw(vehicle);
        }
    }

    private static bool IsMapOrThreats(CachedMessage message) =>
        message.Topic == Topic.Map.Name || message.Topic == Topic.Threats.Name;

    private void Redraw(string vehicle)
    {
        CachedMessage? map = cache.Find(vehicle, Topic.Map.Name);
        CachedMessage? threats = cache.Find(vehicle, Topic.Threats.Name);
        if (map is null || threats is null)
            return;
        if (TryDraw(map, threats) is { } picture)
            cache.Post(vehicle, TopicName, picture);
    }

    private static byte[]? TryDraw(CachedMessage mapMessage, CachedMessage threatsMessage)
    {
        try
        {
            OccupancyGrid map = MapMessage.Read(JsonInput.Parse(mapMessage.Body, "map"));
            Threat[] threats = Threat.ReadAll(JsonInput.Parse(threatsMessage.Body, "threats")["threats"]);
            return Draw(map, threats);
        }
        catch (InputException)
        {
            // No vehicle sends such messages; the page shows the map without shading.
            return null;
        }
    }

    private static byte[] Draw(OccupancyGrid map, Threat[] threats)
    {
        var field = new ExposureField(map, threats);
        field.Prepare(new Deadline(TimeProvider.System).Start());
        int cellsPerPixel = DivideRoundingUp(Math.Max(map.Width, map.Height), MaxPixelsPerSide);
        int width = DivideRoundingUp(map.Width, cellsPerPixel);
        int height = DivideRoundingUp(map.Height, cellsPerPixel);
        double brightest = BrightestLevel(map, threats);

        byte[] pixels = new byte[width * height];
        for (int row = 0; row < height; row++)
        {
            for (int column = 0; column < width; column++)
            {
                Point2 centre = map.FromCells(new Point2(column + 0.5, row + 0.5) * cellsPerPixel);
                pixels[row * width + column] = PixelOf(field.LevelAt(centre), brightest);
            }
        }

        return Json.Object(json =>
        {
            json.WriteString("mapId", map.Id);
            json.WriteNumber("width", width);
            json.WriteNumber("height", height);
            json.WriteNumber("cellsPerPixel", cellsPerPixel);
            json.Number("brightest", threats.Length > 0 ? brightest : null);
            json.Compressed("pixels", pixels);
        });
    }

    private static double BrightestLevel(OccupancyGrid map, Threat[] threats)
    {
        if (threats.Length == 0)
            return 1;
        double freeWidthMetres = Math.Sqrt(map.Cells.Count(OccupancyGrid.Free)) * map.Resolution;
        var nearby = new Point2(freeWidthMetres / NearDistancesPerWidth, 0);
        return threats.Max(threat => threat.LevelAt(threat.Position + nearby));
    }

    private static byte PixelOf(double level, double brightest)
    {
        if (level > 0)
        {
            double step = BrightestPixel + StepsPerDoubling * Math.Log2(level / brightest);
            return (byte)Math.Clamp(step, 0, BrightestPixel);
        }

        return 0;
    }

    private static int DivideRoundingUp(int dividend, int divisor) => (dividend + divisor - 1) / divisor;
}
