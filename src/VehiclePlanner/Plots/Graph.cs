using System.Xml.Linq;

namespace VehiclePlanner;

/// <param name="Name">For the legend; empty for none.</param>
/// <param name="Points">Across and up.</param>
/// <param name="Color">Null to colour each point by its place in the series.</param>
/// <param name="Radius">Of the dots. Larger ones are drawn as rings, so that they hide nothing.</param>
/// <param name="IsJoined">Whether a line runs through them.</param>
internal sealed record Series(
    string Name,
    (double X, double Y)[] Points,
    string? Color = null,
    double Radius = 2.2,
    bool IsJoined = false
);

/// <summary>One panel with axes and series of points.</summary>
internal static class Graph
{
    public const int Width = 520;
    public const int Height = 500;
    public const int Left = 64;
    public const int Right = Width - 20;
    public const int Top = 40;
    public const int Bottom = Height - 52;

    public static XElement Draw(
        string title,
        string across,
        string up,
        Series[] series,
        bool logAcross = false,
        bool logUp = false
    )
    {
        (double X, double Y)[] all = [.. series.SelectMany(one => one.Points)];
        var x = new Axis([.. all.Select(point => point.X)], Left, Right, logAcross);
        var y = new Axis([.. all.Select(point => point.Y)], Bottom, Top, logUp);
        return Svg.Element(
            "g",
            $"",
            x.Ticks()
                .Select(tick =>
                    new[] { Rule($"M{x.At(tick):0.#} {Top}V{Bottom}"), Svg.Text(x.At(tick), Bottom + 17, $"{tick:G8}") }
                ),
            y.Ticks()
                .Select(tick =>
                    new[]
                    {
                        Rule($"M{Left} {y.At(tick):0.#}H{Right}"),
                        Svg.Text(Left - 6, y.At(tick) + 4, $"{tick:G8}", "end"),
                    }
                ),
            Frame(
                title,
                across + (x.IsLogarithmic ? " (log scale)" : ""),
                up + (y.IsLogarithmic ? " (log scale)" : "")
            ),
            series.Select(one => Marks(one, [.. one.Points.Select(point => (x.At(point.X), y.At(point.Y)))])),
            series
                .Where(one => one.Name != "")
                .Select(
                    (one, row) =>
                        new[]
                        {
                            Marks(one with { Radius = Math.Max(one.Radius, 3.5) }, [(Right - 18, Top + 19 + 19 * row)]),
                            Svg.Text(Right - 30, Top + 23 + 19 * row, one.Name, "end"),
                        }
                )
        );
    }

    public static XElement[] Frame(string title, string across, string up) =>
        [
            Svg.Element(
                "rect",
                $"x={Left}|y={Top}|width={Right - Left}|height={Bottom - Top}|fill=none|stroke={Svg.Ink}"
            ),
            Svg.Text(Left, Top - 13, title, "start", "font-weight=bold|font-size=15"),
            Svg.Text((Left + Right) / 2.0, Height - 13, across),
            Svg.Text(-(Top + Bottom) / 2.0, 18, up, more: "transform=rotate(-90)"),
        ];

    private static XElement Rule(FormattableString path) =>
        Svg.Element("path", $"stroke=#e1e6ee|d={FormattableString.Invariant(path)}");

    private static XElement Marks(Series series, (double X, double Y)[] pixels)
    {
        string paint =
            series.Color is null ? ""
            : series.Radius > 4 ? $"fill=none|stroke={series.Color}|stroke-width=1.3"
            : $"fill={series.Color}";
        string FillOf(int dot) =>
            series.Color is null ? $"fill={Svg.Color(dot / Math.Max(pixels.Length - 1.0, 1))}" : "";

        return Svg.Element(
            "g",
            $"{paint}",
            series.IsJoined ? Svg.Line(pixels, $"stroke={series.Color}") : "",
            pixels
                .Index()
                .Where(_ => series.Radius > 0)
                .DistinctBy(dot => (Math.Round(dot.Item.X), Math.Round(dot.Item.Y)))
                .Select(dot =>
                    Svg.Element(
                        "circle",
                        $"cx={dot.Item.X:0.#}|cy={dot.Item.Y:0.#}|r={series.Radius}|{FillOf(dot.Index)}"
                    )
                )
        );
    }
}

/// <summary>Maps some values to pixels, with a little room around them.</summary>
internal sealed class Axis
{
    private readonly double low;
    private readonly double high;
    private readonly double start;
    private readonly double end;

    public Axis(double[] values, double start, double end, bool logarithmic = false, double room = 0.05)
    {
        (this.start, this.end, IsLogarithmic) = (
            start,
            end,
            logarithmic && values.Min() > 0 && values.Max() > 5 * values.Min()
        );
        (double least, double most) = (Scaled(values.Min()), Scaled(values.Max()));
        double margin = most > least ? room * (most - least) : Math.Max(0.1 * Math.Abs(most), 1);
        (low, high) = (least - margin, most + margin);
    }

    public bool IsLogarithmic { get; }

    public double At(double value) => double.Lerp(start, end, (Scaled(value) - low) / (high - low));

    public IEnumerable<double> Ticks()
    {
        double[] multiples = IsLogarithmic && high - low > 2.5 ? [1] : [1, 2, 5];
        IEnumerable<double> RoundOnes(int power) =>
            Enumerable.Range(power, 24).SelectMany(each => multiples.Select(multiple => multiple * Math.Pow(10, each)));

        double rough = (high - low) / 7;
        double step = RoundOnes((int)Math.Floor(Math.Log10(rough))).First(candidate => candidate >= rough);
        IEnumerable<double> ticks = IsLogarithmic
            ? RoundOnes((int)Math.Floor(low))
            : Enumerable.Range(0, 9).Select(index => (Math.Ceiling(low / step) + index) * step + 0.0);
        return ticks.Where(tick => Scaled(tick) >= low && Scaled(tick) <= high);
    }

    private double Scaled(double value) => IsLogarithmic ? Math.Log10(value) : value;
}
