using System.Globalization;
using System.Xml.Linq;
using VehiclePlanner.Maps;

namespace VehiclePlanner;

/// <summary>Builds SVG as XML, so that users' text stays text.</summary>
internal static class Svg
{
    public const string Ink = "#14213d";

    private static readonly XNamespace Space = "http://www.w3.org/2000/svg";

    // Viridis without its yellow end, as in the station.
    private static readonly int[][] Scale =
    [
        [122, 209, 81],
        [34, 168, 132],
        [42, 120, 142],
        [65, 68, 135],
        [68, 1, 84],
    ];

    /// <param name="name">The element.</param>
    /// <param name="attributes">Such as <c>x=1|fill=none</c>. Never users' text.</param>
    /// <param name="content">Text and elements.</param>
    public static XElement Element(string name, FormattableString attributes, params object[] content) =>
        new(
            Space + name,
            attributes
                .ToString(CultureInfo.InvariantCulture)
                .Split('|', StringSplitOptions.RemoveEmptyEntries)
                .Select(pair => pair.Split('='))
                .Select(pair => new XAttribute(pair[0], pair[1])),
            content
        );

    public static XElement Text(double x, double y, string text, string anchor = "middle", string more = "") =>
        Element("text", $"x={x:0.#}|y={y:0.#}|text-anchor={anchor}|{more}", UserText.Harmless(text));

    public static XElement Line(IEnumerable<(double X, double Y)> pixels, string stroke) =>
        Element(
            "polyline",
            $"fill=none|{stroke}|points={string.Join(' ', pixels.Select(at => $"{at.X:0.#},{at.Y:0.#}"))}"
        );

    /// <summary>From 0, the safest, to 1, the most exposed.</summary>
    public static string Color(double share)
    {
        double place = Math.Clamp(share, 0, 1) * (Scale.Length - 1);
        return "#"
            + string.Concat(
                Scale[(int)place]
                    .Zip(Scale[(int)Math.Ceiling(place)], (low, high) => $"{(int)double.Lerp(low, high, place % 1):x2}")
            );
    }

    public static void Save(string path, params XElement[] panels) =>
        UserFile.WriteText(path, file => file.WriteLine(SideBySide(panels)));

    /// <summary>One picture of panels of equal size.</summary>
    public static string SideBySide(XElement[] panels)
    {
        (int width, int height) = (panels.Length * Graph.Width, Graph.Height);
        return Element(
                "svg",
                $"width={width}|height={height}|viewBox=0 0 {width} {height}|font-family=Helvetica, Arial, sans-serif|font-size=13|fill={Ink}",
                Element("rect", $"width=100%|height=100%|fill=white"),
                panels.Select((panel, index) => Element("g", $"transform=translate({index * Graph.Width})", panel))
            )
            .ToString(SaveOptions.DisableFormatting);
    }
}
