using System.Text.Json;
using VehiclePlanner.Core;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner.Station;

/// <summary>Draws a prepared exposure field for the page, as JSON with a byte for each pixel.</summary>
internal sealed class SitePictures(OccupancyGrid map, string mapId, ExposureField exposure)
{
    private const int MaxPixelsPerSide = 1000;

    // A pixel holds 16 steps for each doubling of the level, and 255 is the level close to the worst threat.
    private const double StepsPerDoubling = 16;
    private const double BrightestPixel = 255;

    /// <summary>
    /// The scale's top is the level near a threat, at the free ground's width divided by this. On a large map that is
    /// farther out, or all but a dot would be blank.
    /// </summary>
    private const double NearDistancesPerWidth = 24;

    private readonly int cellsPerPixel = DivideRoundingUp(Math.Max(map.Width, map.Height), MaxPixelsPerSide);

    public ExposureField Field => exposure;

    private int Width => DivideRoundingUp(map.Width, cellsPerPixel);

    private int Height => DivideRoundingUp(map.Height, cellsPerPixel);

    public byte[] Exposure()
    {
        double[] levels = Sample(exposure.LevelAt);

        // Zones and layers have no peak to cut off, so without threats the scale reaches as high as they do.
        double nearThreats = LevelNearThreats();
        double brightest = nearThreats > 0 ? nearThreats : levels.Max();
        return Json.Object(json =>
        {
            json.Number("brightest", brightest > 0 ? brightest : null);
            WritePixels(json, Array.ConvertAll(levels, level => PixelOf(level, brightest)));
        });
    }

    /// <summary>1 where a threat sees the vehicle, and otherwise 0. Null if no threat has this id.</summary>
    public byte[]? ViewOf(string threatId)
    {
        int index = exposure.Threats.ToList().FindIndex(threat => threat.Id == threatId);
        if (index < 0)
            return null;
        byte[] pixels = Sample(point => Convert.ToByte(exposure.Sees(index, point)));
        return Json.Object(json => WritePixels(json, pixels));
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

    /// <summary>Whichever way each threat looks, and however far.</summary>
    private double LevelNearThreats()
    {
        double freeWidthMetres = Math.Sqrt(map.Cells.Count(OccupancyGrid.Free)) * map.Resolution;
        var nearby = new Point2(Math.Max(freeWidthMetres / NearDistancesPerWidth, map.Resolution), 0);
        return exposure.Threats.Select(threat => threat.LevelAt(threat.Position + nearby)).DefaultIfEmpty().Max();
    }

    private T[] Sample<T>(Func<Point2, T> valueAt)
    {
        int width = Width;
        var values = new T[width * Height];
        for (int pixel = 0; pixel < values.Length; pixel++)
        {
            (int row, int column) = Math.DivRem(pixel, width);
            values[pixel] = valueAt(
                map.FromCells(new Point2(CentreCell(column, map.Width), CentreCell(row, map.Height)))
            );
        }

        return values;
    }

    /// <summary>The last pixel's centre is kept on the map, since nothing gives cover off it.</summary>
    private double CentreCell(int pixel, int cells) => Math.Min((pixel + 0.5) * cellsPerPixel, cells - 0.5);

    private void WritePixels(Utf8JsonWriter json, byte[] pixels)
    {
        json.WriteString("mapId", mapId);
        json.WriteNumber("width", Width);
        json.WriteNumber("height", Height);
        json.WriteNumber("cellsPerPixel", cellsPerPixel);
        json.Compressed("pixels", pixels);
    }
}
