using System.Xml.Linq;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner;

/// <summary>
/// Tints the ground by its level of exposure. Where the level jumps from place to place, as it does over terrain and
/// layers, that is easier to read than contours.
/// </summary>
internal static class ExposureShades
{
    private const double RatioPerShade = 4;

    // This share of the exposed ground has the darkest shade, so that one hot spot does not set the scale.
    private const double DarkestShare = 0.02;

    private static readonly string[] Colors = ["#d9480f", "#f76707", "#ff922b", "#ffb866", "#ffd8a8"];

    /// <summary>Whether a field has more than threats that look all round, and walls that hide from them.</summary>
    public static bool Suit(ExposureField field, OccupancyGrid map) =>
        field.Terms.Length > field.Threats.Count
        || field.Threats.Any(threat => threat.HasDetails || (threat.LineOfSight && map.Heights is not null));

    public static XElement Draw(ExposureField field, OccupancyGrid map, MapViewport view)
    {
        // Ground that is hidden from every observer stays blank.
        double inCover = 1.001 * field.Threats.Count(threat => threat.LineOfSight) / map.Area;
        double[] levels = new double[MapViewport.Width * MapViewport.Height];
        for (int pixel = 0; pixel < levels.Length; pixel++)
        {
            Point2 point = view.ToMap(new Point2(pixel % MapViewport.Width + 0.5, pixel / MapViewport.Width + 0.5));
            levels[pixel] = map.Contains(point) ? field.LevelAt(point) : 0;
        }

        double[] exposed = [.. levels.Where(level => level > inCover).OrderDescending()];
        int ShadeAt(int x, int y)
        {
            double level = levels[y * MapViewport.Width + x];
            if (level <= inCover)
                return -1;
            double darkest = exposed[(int)(DarkestShare * exposed.Length)];
            return (int)Math.Clamp(Math.Ceiling(Math.Log(darkest / level, RatioPerShade)), 0, Colors.Length - 1);
        }

        return Svg.Element("g", $"opacity=0.55", PixelRuns.Draw(Colors, ShadeAt));
    }
}
