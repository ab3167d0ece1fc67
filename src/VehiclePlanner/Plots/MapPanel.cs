using System.Text;
using System.Xml.Linq;
using VehiclePlanner.Core;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner;

/// <summary>A plan on its map: the known ground, contours of the threat level, and the routes in the colours of their dots.</summary>
internal sealed class MapPanel
{
    private const int Width = Graph.Right - Graph.Left;
    private const int Height = Graph.Bottom - Graph.Top;
    private const int Contours = 7;
    private const int ContourStep = 3;

    private readonly OccupancyGrid map;
    private readonly Point2 corner;
    private readonly double metresPerPixel;

    public MapPanel(OccupancyGrid map)
    {
        this.map = map;
        (Point2 low, Point2 high) = (new(double.MaxValue, double.MaxValue), new(double.MinValue, double.MinValue));
        for (int y = 0; y < map.Height; y++)
        {
            ReadOnlySpan<sbyte> row = map.Cells.Slice(y * map.Width, map.Width);
            foreach (
                int x in (ReadOnlySpan<int>)
                    [row.IndexOfAnyExcept(OccupancyGrid.Unknown), row.LastIndexOfAnyExcept(OccupancyGrid.Unknown)]
            )
            {
                if (x >= 0 && map.FromCells(new(x + 0.5, y + 0.5)) is var at)
                    (low, high) = (
                        new(Math.Min(low.X, at.X), Math.Min(low.Y, at.Y)),
                        new(Math.Max(high.X, at.X), Math.Max(high.Y, at.Y))
                    );
            }
        }

        (low, high) = low.X <= high.X ? (low, high) : (map.Origin.Position, map.FromCells(new(map.Width, map.Height)));
        metresPerPixel =
            1.02
            * Math.Max(
                (Math.Abs(high.X - low.X) + map.Resolution) / Width,
                (Math.Abs(high.Y - low.Y) + map.Resolution) / Height
            );
        corner = low.Toward(high, 0.5) - new Point2(Width, Height) * (metresPerPixel / 2);
    }

    public static XElement FrontOf(Plan plan) =>
        Graph.Draw(
            $"Pareto front: {plan.Options.Length} routes by {Json.NameOf(plan.Method)}{(plan.Status == PlanStatus.Partial ? ", partial" : "")}",
            "Exposure",
            "Distance (m)",
            [
                new(
                    "",
                    [.. plan.Options.Select(option => (option.Exposure, option.Distance))],
                    Radius: plan.Options.Length < 40 ? 4 : 2.5
                ),
            ],
            logAcross: true
        );

    public XElement Draw(string title, Plan plan, ExposureField field, Point2 start, Point2 goal) =>
        Draw(
            title,
            field.Threats.Count > 0 ? "x (m). The threat level doubles at each contour." : "x (m)",
            ContourLines(field),
            Routes(plan),
            [.. field.Threats.Select(Pin), Pin(start, "Start", Svg.Ink), Pin(goal, "Goal", Svg.Ink)]
        );

    public XElement Draw(string title, Point2[] track, Threat[] threats) =>
        Draw(
            title,
            "x (m)",
            "",
            Svg.Line(
                track.Select(ToPixel).Select(at => (Math.Round(at.X), Math.Round(at.Y))).Distinct(),
                $"stroke={Svg.Color(0.5)}|stroke-width=2.5"
            ),
            [.. threats.Select(Pin), Pin(track[0], "Start", Svg.Ink)]
        );

    private XElement Draw(string title, string across, object underWalls, XElement overWalls, XElement[][] pins)
    {
        var x = new Axis([corner.X, corner.X + Width * metresPerPixel], Graph.Left, Graph.Right, room: 0);
        var y = new Axis([corner.Y, corner.Y + Height * metresPerPixel], Graph.Bottom, Graph.Top, room: 0);
        return Svg.Element(
            "g",
            $"",
            Svg.Element(
                "svg",
                $"x={Graph.Left}|y={Graph.Top}|width={Width}|height={Height}",
                Cells("#e4e8ef", cell => cell == OccupancyGrid.Unknown),
                underWalls,
                Cells("#39425a", cell => cell > OccupancyGrid.Free),
                overWalls,
                pins
            ),
            x.Ticks().Select(tick => Svg.Text(x.At(tick), Graph.Bottom + 17, $"{tick:G8}")),
            y.Ticks().Select(tick => Svg.Text(Graph.Left - 6, y.At(tick) + 4, $"{tick:G8}", "end")),
            Graph.Frame(title, across, "y (m)")
        );
    }

    private Point2 ToPixel(Point2 point) =>
        new((point.X - corner.X) / metresPerPixel, Height - (point.Y - corner.Y) / metresPerPixel);

    private Point2 ToMap(double x, double y) => corner + new Point2(x, Height - y) * metresPerPixel;

    /// <summary>Runs of pixels. Each is sampled at several points, so that a thin wall is not lost.</summary>
    private XElement Cells(string color, Func<sbyte, bool> isDrawn)
    {
        int samples = (int)Math.Clamp(Math.Ceiling(metresPerPixel / map.Resolution), 1, 4);
        bool IsDrawnAt(int x, int y) =>
            x < Width
            && Enumerable
                .Range(0, samples * samples)
                .Any(sample =>
                    isDrawn(
                        map.At(ToMap(x + (sample % samples + 0.5) / samples, y + (sample / samples + 0.5) / samples))
                    )
                );

        var path = new StringBuilder();
        for (int y = 0; y < Height; y++)
        {
            for (int x = 0, run = 0; x <= Width; x++)
            {
                bool isOn = IsDrawnAt(x, y);
                path.Append(!isOn && run > 0 ? $"M{x - run} {y + 0.5}h{run}" : "");
                run = isOn ? run + 1 : 0;
            }
        }

        return Svg.Element("path", $"stroke={color}|stroke-width=1.1|d={path}");
    }

    /// <summary>Marching squares on the level's logarithm.</summary>
    private XElement ContourLines(ExposureField field)
    {
        double top = Math.Log2(
            field
                .Threats.Select(threat => threat.LevelAt(threat.Position + new Point2(20 * metresPerPixel, 0)))
                .DefaultIfEmpty(0)
                .Max()
        );
        var path = new StringBuilder();
        for (int y = 0; y < Height && double.IsFinite(top); y += ContourStep)
        {
            for (int x = 0; x < Width; x += ContourStep)
            {
                Point2[] corners =
                [
                    new(x, y),
                    new(x + ContourStep, y),
                    new(x + ContourStep, y + ContourStep),
                    new(x, y + ContourStep),
                ];
                if (!Array.TrueForAll(corners, at => map.Contains(ToMap(at.X, at.Y))))
                    continue;
                double[] levels = Array.ConvertAll(corners, at =>
                    Math.Clamp(top - Math.Log2(field.LevelAt(ToMap(at.X, at.Y))), -20, 20) - 1e-6
                );
                Point2[] Crossings(int contour) =>
                    [
                        .. Enumerable
                            .Range(0, 4)
                            .Where(side => levels[side] < contour != levels[(side + 1) % 4] < contour)
                            .Select(side =>
                                corners[side]
                                    .Toward(
                                        corners[(side + 1) % 4],
                                        (contour - levels[side]) / (levels[(side + 1) % 4] - levels[side])
                                    )
                            ),
                    ];

                // At a shadow's edge several contours coincide, and one stands for them all.
                if (
                    Enumerable.Range(0, Contours).Select(Crossings).LastOrDefault(ends => ends.Length > 0)
                    is [Point2 from, Point2 to, ..]
                )
                    path.Append(FormattableString.Invariant($"M{from.X:0.#} {from.Y:0.#}L{to.X:0.#} {to.Y:0.#}"));
            }
        }

        return Svg.Element("path", $"stroke=#f0925e|stroke-width=0.9|stroke-linecap=round|d={path}");
    }

    /// <summary>Routes share most of their legs, so each leg is drawn once, in the colour of the middle route that uses it.</summary>
    private XElement Routes(Plan plan) =>
        Svg.Element(
            "g",
            $"fill=none|stroke-width=1.3|stroke-linecap=round",
            plan.Options.SelectMany(
                    (option, index) => option.Route.Zip(option.Route[1..]).Select(leg => (Leg: leg, Option: index))
                )
                .GroupBy(use => use.Leg, use => use.Option)
                .GroupBy(
                    users => Svg.Color(users.ElementAt(users.Count() / 2) / Math.Max(plan.Options.Length - 1.0, 1)),
                    users =>
                        (From: ToPixel(plan.Waypoints[users.Key.First]), To: ToPixel(plan.Waypoints[users.Key.Second]))
                )
                .Select(legs =>
                    Svg.Element(
                        "path",
                        $"stroke={legs.Key}|d={string.Concat(legs.Select(leg => $"M{leg.From.X:0.#} {leg.From.Y:0.#}L{leg.To.X:0.#} {leg.To.Y:0.#}"))}"
                    )
                )
        );

    private XElement[] Pin(Threat threat) => Pin(threat.Position, threat.Id, "#c1121f");

    private XElement[] Pin(Point2 point, string name, string color)
    {
        Point2 at = ToPixel(point);
        return
        [
            Svg.Element("circle", $"cx={at.X:0.#}|cy={at.Y:0.#}|r=5|fill={color}|stroke=white|stroke-width=1.5"),
            Svg.Text(at.X, at.Y - 10, name, more: "font-weight=bold|stroke=white|stroke-width=3|paint-order=stroke"),
        ];
    }
}
