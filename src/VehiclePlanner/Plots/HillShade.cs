using System.Xml.Linq;
using VehiclePlanner.Maps;

namespace VehiclePlanner;

/// <summary>Shows a map's terrain in greys, as if lit from the top left.</summary>
internal static class HillShade
{
    // Level ground has the second grey, and each is this much more slope away from the light than the one before.
    private const double SlopePerGrey = 0.12;

    private static readonly string[] Greys = ["#fcfcfc", "#efefef", "#e0e0e0", "#d0d0d0", "#bebebe"];

    /// <returns>Null if the map is flat.</returns>
    public static XElement? Draw(OccupancyGrid map, MapViewport view)
    {
        if (map.Heights is null)
            return null;
        double reach = Math.Max(view.MetresPerPixel, map.Resolution);
        var toLight = new Point2(-reach, reach);
        int GreyAt(int x, int y)
        {
            Point2 point = view.ToMap(new Point2(x + 0.5, y + 0.5));
            double slope = (map.HeightAt(point + toLight) - map.HeightAt(point - toLight)) / (2 * toLight.Length);
            return double.IsNaN(slope) ? -1 : (int)Math.Clamp(1.5 + slope / SlopePerGrey, 0, Greys.Length - 1);
        }

        return PixelRuns.Draw(Greys, GreyAt);
    }
}
