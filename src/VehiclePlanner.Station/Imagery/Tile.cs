using System.Globalization;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Station;

/// <summary>A square of the Web Mercator projection. X counts east from 180° W, and Y south from the top.</summary>
internal readonly record struct Tile(int Zoom, int X, int Y)
{
    public const int MaxZoom = 26;

    /// <summary>From "zoom/x/y". Null unless there is such a tile.</summary>
    public static Tile? Parse(string text)
    {
        if (text.Split('/').Select(ParseIndex).ToArray() is not [int zoom and <= MaxZoom, int x, int y])
            return null;
        return Math.Max(x, y) < 1 << zoom ? new Tile(zoom, x, y) : null;
    }

    /// <summary>Null unless the text is nothing but digits.</summary>
    public static int? ParseIndex(string? text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int index) ? index : null;

    /// <summary>The place that lies these shares of its side from its top left corner.</summary>
    public LatLon PlaceAt(double across, double down)
    {
        double tilesPerSide = 1 << Zoom;
        double latitude = Math.Atan(Math.Sinh(Math.PI * (1 - 2 * (Y + down) / tilesPerSide))) / Angles.Degree;
        return new LatLon(latitude, 360 * ((X + across) / tilesPerSide - 0.5));
    }
}
