using System.Xml.Linq;
using VehiclePlanner.Maps;

namespace VehiclePlanner;

/// <summary>Zones on a map's picture, each kind in its own colour and with its id.</summary>
internal static class ZoneShapes
{
    private const double FillOpacity = 0.2;

    public static XElement Draw(IEnumerable<Zone> zones, MapViewport view) =>
        Svg.Element("g", $"", zones.Select(zone => Draw(zone, view)));

    private static XElement Draw(Zone zone, MapViewport view)
    {
        Point2[] pixels = Array.ConvertAll(zone.Polygon, view.ToPixel);
        string points = string.Join(' ', pixels.Select(at => FormattableString.Invariant($"{at.X:0.#},{at.Y:0.#}")));
        string color = ColorOf(zone.Kind);
        double opacity = zone.Kind == ZoneKind.KeepIn ? 0 : FillOpacity;
        Point2 top = pixels.MinBy(at => at.Y);
        return Svg.Element(
            "g",
            $"",
            Svg.Element("polygon", $"points={points}|stroke={color}|fill={color}|fill-opacity={opacity}"),
            Svg.Text(top.X, top.Y - 4, zone.Id, more: $"fill={color}")
        );
    }

    private static string ColorOf(ZoneKind kind) =>
        kind switch
        {
            ZoneKind.KeepOut => "#c1121f",
            ZoneKind.KeepIn => "#2a7f3f",
            ZoneKind.Slow => "#b07800",
            _ => "#7b2cbf",
        };
}
