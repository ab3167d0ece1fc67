using VehiclePlanner.Core;
using VehiclePlanner.Link;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner.Station;

/// <summary>Draws each vehicle's exposure with the planner's own code, so that the shadows shown are the ones planned with.</summary>
internal sealed class Shading(MessageCache board)
{
    public const string TopicName = "shading";

    private const int MostPixelsASide = 1000;

    // A pixel holds 16 steps for each doubling of the level, and 255 is the level close to the worst threat.
    private const double StepsPerDoubling = 16;

    public async Task KeepAsync(CancellationToken stop)
    {
        for (long after = 0; !stop.IsCancellationRequested; )
        {
            Notice[] changes = await board.NewerAsync(
                after,
                notice => notice.Topic == Topic.Map.Name || notice.Topic == Topic.Threats.Name,
                stop
            );
            after = changes.LastOrDefault()?.Serial ?? after;
            foreach (string vehicle in changes.Select(notice => notice.Vehicle).Distinct())
            {
                if (
                    board.Find(vehicle, Topic.Map.Name) is { } map
                    && board.Find(vehicle, Topic.Threats.Name) is { } threats
                    && TryDraw(map, threats) is { } picture
                )
                    board.Post(vehicle, TopicName, picture);
            }
        }
    }

    private static byte[]? TryDraw(Notice map, Notice threats)
    {
        try
        {
            return Draw(
                MapMessage.Read(JsonInput.Parse(map.Body, "map")),
                Threat.ReadAll(JsonInput.Parse(threats.Body, "threats")["threats"])
            );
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
        int cellsPerPixel = (Math.Max(map.Width, map.Height) + MostPixelsASide - 1) / MostPixelsASide;
        int width = (map.Width + cellsPerPixel - 1) / cellsPerPixel;
        int height = (map.Height + cellsPerPixel - 1) / cellsPerPixel;

        // On a large map the scale starts farther out, or all but a dot would be blank.
        double near = Math.Sqrt(map.Cells.Count(OccupancyGrid.Free)) * map.Resolution / 24;
        double brightest = threats
            .Select(threat => threat.LevelAt(threat.Position + new Point2(near, 0)))
            .DefaultIfEmpty(1)
            .Max();
        byte[] pixels = new byte[width * height];
        for (int pixel = 0; pixel < pixels.Length; pixel++)
        {
            double level = field.LevelAt(
                map.FromCells(new Point2(pixel % width + 0.5, pixel / width + 0.5) * cellsPerPixel)
            );
            pixels[pixel] =
                level > 0 ? (byte)Math.Clamp(255 + StepsPerDoubling * Math.Log2(level / brightest), 0, 255) : (byte)0;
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
}
