using System.Text;
using System.Xml.Linq;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner;

/// <summary>
/// A plan on its map: the known ground, contours of the threat level, and the routes in the colours of their dots.
/// </summary>
internal sealed class MapPanel(OccupancyGrid map)
{
    private const int Width = MapViewport.Width;
    private const int Height = MapViewport.Height;
    private const int MaxSamplesPerSide = 4;
    private const string UnknownColor = "#e4e8ef";
    private const string WallColor = "#39425a";
    private const string BarrierColor = "#8fa6c4";
    private const string ThreatColor = "#c1121f";
    private const string Halo = "stroke=white|stroke-width=3|paint-order=stroke";

    private readonly MapViewport view = new(map);

    public IReadOnlyList<Zone> Zones { get; init; } = [];

    public XElement Draw(string title, Plan plan, ExposureField field, Point2 start, Point2 goal)
    {
        XElement[][] pins = [.. field.Threats.Select(Pin), .. EndPins(start, goal), .. StopPins(plan.Tour)];
        if (ExposureShades.Suit(field, map))
        {
            const string legend = "x (m). Each darker shade has 4 times the level of exposure.";
            return Draw(title, legend, ExposureShades.Draw(field, map, view), Routes(plan), pins);
        }

        string xLabel = field.Threats.Count > 0 ? "x (m). The threat level doubles at each contour." : "x (m)";
        return Draw(title, xLabel, ThreatContours.Draw(field, map, view), Routes(plan), pins);
    }

    public XElement Draw(string title, Point2[] track, Threat[] threats)
    {
        IEnumerable<(double, double)> pixels = track
            .Select(view.ToPixel)
            .Select(at => (Math.Round(at.X), Math.Round(at.Y)));
        XElement line = Svg.Line(pixels.Distinct(), $"stroke={Svg.Color(0.5)}|stroke-width=2.5");
        XElement[][] pins = [.. threats.Select(Pin), Pin(track[0], "Start", Svg.Ink)];
        return Draw(title, "x (m)", underWalls: null, line, pins);
    }

    private XElement Draw(string title, string xLabel, XElement? underWalls, XElement overWalls, XElement[][] pins)
    {
        // An inner picture clips what lies outside the plotting area.
        XElement picture = Svg.Element("svg", $"x={Graph.Left}|y={Graph.Top}|width={Width}|height={Height}");
        picture.Add(HillShade.Draw(map, view));
        picture.Add(Cells(UnknownColor, cell => cell == OccupancyGrid.Unknown));
        picture.Add(underWalls);
        if (map.Cells.Contains(OccupancyGrid.Barrier))
            picture.Add(Cells(BarrierColor, cell => cell == OccupancyGrid.Barrier));
        picture.Add(Cells(WallColor, cell => cell is > OccupancyGrid.Free and not OccupancyGrid.Barrier));
        if (Zones.Count > 0)
            picture.Add(ZoneShapes.Draw(Zones, view));
        picture.Add(overWalls);
        picture.Add(pins);
        if (map.Credit is { } credit)
            picture.Add(Svg.Text(Width - 4, Height - 5, credit, "end", more: $"font-size=10|{Halo}"));

        Point2 corner = view.BottomLeft;
        var x = new Axis([corner.X, corner.X + Width * view.MetresPerPixel], Graph.Left, Graph.Right, room: 0);
        var y = new Axis([corner.Y, corner.Y + Height * view.MetresPerPixel], Graph.Bottom, Graph.Top, room: 0);
        return Svg.Element(
            "g",
            $"",
            picture,
            x.Ticks().Select(tick => Graph.XTickLabel(x, tick)),
            y.Ticks().Select(tick => Graph.YTickLabel(y, tick)),
            Graph.Frame(title, xLabel, "y (m)")
        );
    }

    private XElement Cells(string color, Func<sbyte, bool> isDrawn) =>
        PixelRuns.Draw(color, (x, y) => PixelHas(x, y, isDrawn));

    /// <summary>A pixel is sampled at several points, so that a thin wall is not lost.</summary>
    private bool PixelHas(int x, int y, Func<sbyte, bool> isDrawn)
    {
        int samples = (int)Math.Clamp(Math.Ceiling(view.MetresPerPixel / map.Resolution), 1, MaxSamplesPerSide);
        for (int row = 0; row < samples; row++)
        {
            for (int column = 0; column < samples; column++)
            {
                var sample = new Point2(x + (column + 0.5) / samples, y + (row + 0.5) / samples);
                if (isDrawn(map.At(view.ToMap(sample))))
                    return true;
            }
        }

        return false;
    }

    /// <summary>
    /// Routes share most of their legs, so each leg is drawn once, in the colour of the middle route that uses it.
    /// </summary>
    private XElement Routes(Plan plan)
    {
        OrderedDictionary<string, StringBuilder> pathsByColor = [];
        foreach ((Leg leg, List<int> options) in OptionsByLeg(plan))
        {
            string color = Svg.ColorOfOption(options[options.Count / 2], plan.Options.Length);
            Point2 from = view.ToPixel(plan.Waypoints[leg.From]);
            Point2 to = view.ToPixel(plan.Waypoints[leg.To]);
            pathsByColor.TryAdd(color, new StringBuilder());
            pathsByColor[color]
                .Append(FormattableString.Invariant($"M{from.X:0.#} {from.Y:0.#}L{to.X:0.#} {to.Y:0.#}"));
        }

        XElement routes = Svg.Element("g", $"fill=none|stroke-width=1.3|stroke-linecap=round");
        foreach ((string color, StringBuilder path) in pathsByColor)
            routes.Add(Svg.Element("path", $"stroke={color}|d={path}"));
        return routes;
    }

    private static OrderedDictionary<Leg, List<int>> OptionsByLeg(Plan plan)
    {
        OrderedDictionary<Leg, List<int>> optionsByLeg = [];
        for (int option = 0; option < plan.Options.Length; option++)
        {
            int[] route = plan.Options[option].Route;
            for (int step = 1; step < route.Length; step++)
            {
                var leg = new Leg(route[step - 1], route[step]);
                optionsByLeg.TryAdd(leg, []);
                optionsByLeg[leg].Add(option);
            }
        }

        return optionsByLeg;
    }

    private XElement[][] EndPins(Point2 start, Point2 goal) =>
        start == goal
            ? [Pin(start, "Start and goal", Svg.Ink)]
            : [Pin(start, "Start", Svg.Ink), Pin(goal, "Goal", Svg.Ink)];

    /// <summary>A stop's number is inside its pin, since stops crowd. Of two at one place, the earlier is on top.</summary>
    private IEnumerable<XElement[]> StopPins(Tour? tour)
    {
        TourStop[] stops = tour?.Itinerary.Stops ?? [];
        for (int stop = stops.Length - 1; stop >= 0; stop--)
        {
            Point2 at = view.ToPixel(stops[stop].Point);
            string color = stop == tour?.UnreachableStop ? ThreatColor : Svg.Ink;
            yield return
            [
                Svg.Element("circle", $"cx={at.X:0.#}|cy={at.Y:0.#}|r=8|fill={color}|stroke=white|stroke-width=1"),
                Svg.Text(at.X, at.Y + 3.5, $"{stop + 1}", more: "font-size=10|font-weight=bold|fill=white"),
            ];
        }
    }

    private XElement[] Pin(Threat threat) => Pin(threat.Position, threat.Id, ThreatColor);

    private XElement[] Pin(Point2 point, string name, string color)
    {
        Point2 at = view.ToPixel(point);
        return
        [
            Svg.Element("circle", $"cx={at.X:0.#}|cy={at.Y:0.#}|r=5|fill={color}|stroke=white|stroke-width=1.5"),
            Svg.Text(at.X, at.Y - 10, name, more: $"font-weight=bold|{Halo}"),
        ];
    }

    /// <summary>Indexes into a plan's waypoints.</summary>
    private readonly record struct Leg(int From, int To);
}
