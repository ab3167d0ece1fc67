using System.Text;
using System.Xml.Linq;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner;

/// <summary>Lines at which the threat level halves, found by marching squares on its logarithm.</summary>
internal static class ThreatContours
{
    private const int Contours = 7;
    private const int SquarePixels = 3;

    /// <summary>The innermost contour lies about this far from the strongest threat.</summary>
    private const int InnermostPixels = 20;

    /// <summary>Keeps the logarithm finite in a shadow, where the level is zero.</summary>
    private const double MaxHalvings = 20;

    /// <summary>Keeps a corner from lying exactly on a contour.</summary>
    private const double TieBreak = 1e-6;

    public static XElement Draw(ExposureField field, OccupancyGrid map, MapViewport view)
    {
        var offset = new Point2(InnermostPixels * view.MetresPerPixel, 0);
        IEnumerable<double> nearLevels = field.Threats.Select(threat => threat.LevelAt(threat.Position + offset));
        double innermost = Math.Log2(nearLevels.DefaultIfEmpty(0).Max());
        string path = double.IsFinite(innermost) ? Trace(field, map, view, innermost) : "";
        return Svg.Element("path", $"stroke=#f0925e|stroke-width=0.9|stroke-linecap=round|d={path}");
    }

    private static string Trace(ExposureField field, OccupancyGrid map, MapViewport view, double innermost)
    {
        // How often the level has halved since the innermost contour. Contour n is where this is n.
        double HalvingsAt(Point2 pixel)
        {
            double halvings = innermost - Math.Log2(field.LevelAt(view.ToMap(pixel)));
            return Math.Clamp(halvings, -MaxHalvings, MaxHalvings) - TieBreak;
        }

        var path = new StringBuilder();
        for (int y = 0; y < MapViewport.Height; y += SquarePixels)
        {
            for (int x = 0; x < MapViewport.Width; x += SquarePixels)
            {
                Point2[] corners =
                [
                    new(x, y),
                    new(x + SquarePixels, y),
                    new(x + SquarePixels, y + SquarePixels),
                    new(x, y + SquarePixels),
                ];
                if (Array.TrueForAll(corners, corner => map.Contains(view.ToMap(corner))))
                    path.Append(SegmentIn(corners, Array.ConvertAll(corners, HalvingsAt)));
            }
        }

        return path.ToString();
    }

    /// <summary>At a shadow's edge several contours coincide, and the outermost stands for them all.</summary>
    private static string SegmentIn(Point2[] corners, double[] halvings)
    {
        for (int contour = Contours - 1; contour >= 0; contour--)
        {
            if (Crossings(corners, halvings, contour) is [Point2 from, Point2 to, ..])
                return FormattableString.Invariant($"M{from.X:0.#} {from.Y:0.#}L{to.X:0.#} {to.Y:0.#}");
        }

        return "";
    }

    /// <summary>Where a contour crosses the sides of a square.</summary>
    private static List<Point2> Crossings(Point2[] corners, double[] halvings, int contour)
    {
        List<Point2> crossings = [];
        for (int from = 0; from < corners.Length; from++)
        {
            int to = (from + 1) % corners.Length;
            bool startsInside = halvings[from] < contour;
            bool endsInside = halvings[to] < contour;
            if (startsInside == endsInside)
                continue;
            double share = (contour - halvings[from]) / (halvings[to] - halvings[from]);
            crossings.Add(corners[from].Toward(corners[to], share));
        }

        return crossings;
    }
}
