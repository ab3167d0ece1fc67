using System.Xml.Linq;

namespace VehiclePlanner;

/// <summary>One panel with axes and series of points.</summary>
internal static class Graph
{
    public const int Width = 520;
    public const int Height = 500;

    // The edges of the plotting area, in pixels of the panel.
    public const int Left = 64;
    public const int Right = Width - 20;
    public const int Top = 40;
    public const int Bottom = Height - 52;

    private const double MaxFilledRadiusPixels = 4;
    private const double MinLegendRadiusPixels = 3.5;
    private const int LegendRowPixels = 19;

    /// <summary>An axis that is asked to be logarithmic is so only if its values suit that.</summary>
    public static XElement Draw(
        string title,
        string xLabel,
        string yLabel,
        Series[] series,
        bool logAcross = false,
        bool logUp = false
    )
    {
        (double X, double Y)[] points = [.. series.SelectMany(one => one.Points)];
        var x = new Axis([.. points.Select(point => point.X)], Left, Right, logAcross);
        var y = new Axis([.. points.Select(point => point.Y)], Bottom, Top, logUp);

        XElement panel = Svg.Element("g", $"");
        foreach (double tick in x.Ticks())
            panel.Add(GridLine($"M{x.At(tick):0.#} {Top}V{Bottom}"), XTickLabel(x, tick));
        foreach (double tick in y.Ticks())
            panel.Add(GridLine($"M{Left} {y.At(tick):0.#}H{Right}"), YTickLabel(y, tick));
        panel.Add(Frame(title, WithScale(xLabel, x), WithScale(yLabel, y)));
        foreach (Series one in series)
        {
            (double X, double Y)[] pixels = [.. one.Points.Select(point => (x.At(point.X), y.At(point.Y)))];
            panel.Add(Marks(one, pixels));
        }

        panel.Add(Legend(series));
        return panel;
    }

    public static XElement[] Frame(string title, string xLabel, string yLabel) =>
        [
            Svg.Element(
                "rect",
                $"x={Left}|y={Top}|width={Right - Left}|height={Bottom - Top}|fill=none|stroke={Svg.Ink}"
            ),
            Svg.Text(Left, Top - 13, title, "start", "font-weight=bold|font-size=15"),
            Svg.Text((Left + Right) / 2.0, Height - 13, xLabel),
            Svg.Text(-(Top + Bottom) / 2.0, 18, yLabel, more: "transform=rotate(-90)"),
        ];

    public static XElement XTickLabel(Axis x, double tick) => Svg.Text(x.At(tick), Bottom + 17, $"{tick:G8}");

    public static XElement YTickLabel(Axis y, double tick) => Svg.Text(Left - 6, y.At(tick) + 4, $"{tick:G8}", "end");

    private static string WithScale(string label, Axis axis) => axis.IsLogarithmic ? $"{label} (log scale)" : label;

    private static XElement GridLine(FormattableString path) =>
        Svg.Element("path", $"stroke=#e1e6ee|d={FormattableString.Invariant(path)}");

    private static IEnumerable<XElement> Legend(Series[] series)
    {
        int rowY = Top + LegendRowPixels;
        foreach (Series one in series.Where(one => one.Name != ""))
        {
            Series sample = one with { Radius = Math.Max(one.Radius, MinLegendRadiusPixels) };
            yield return Marks(sample, [(Right - 18, rowY)]);
            yield return Svg.Text(Right - 30, rowY + 4, one.Name, "end");
            rowY += LegendRowPixels;
        }
    }

    private static XElement Marks(Series series, (double X, double Y)[] pixels)
    {
        object line = series.IsJoined ? Svg.Line(pixels, $"stroke={series.Color}") : "";
        XElement marks = Svg.Element("g", $"{PaintOf(series)}", line);
        if (series.Radius > 0)
            marks.Add(Dots(series, pixels));
        return marks;
    }

    private static string PaintOf(Series series)
    {
        if (series.Color is null)
            return "";
        if (series.Radius > MaxFilledRadiusPixels)
            return $"fill=none|stroke={series.Color}|stroke-width=1.3";
        return $"fill={series.Color}";
    }

    /// <summary>Of the dots that fall on one pixel, only the first is drawn.</summary>
    private static IEnumerable<XElement> Dots(Series series, (double X, double Y)[] pixels)
    {
        HashSet<(double X, double Y)> drawn = [];
        for (int index = 0; index < pixels.Length; index++)
        {
            (double x, double y) = pixels[index];
            bool isNewPixel = drawn.Add((Math.Round(x), Math.Round(y)));
            if (!isNewPixel)
                continue;
            string fill = series.Color is null ? $"fill={Svg.ColorOfOption(index, pixels.Length)}" : "";
            yield return Svg.Element("circle", $"cx={x:0.#}|cy={y:0.#}|r={series.Radius}|{fill}");
        }
    }
}
