using System.Globalization;
using System.Xml.Linq;
using VehiclePlanner.Maps;

namespace VehiclePlanner;

/// <summary>Builds SVG as XML, so that users' text stays text.</summary>
internal static class Svg
{
    public const string Ink = "#14213d";

    private static readonly XNamespace Namespace = "http://www.w3.org/2000/svg";

    // Viridis without its yellow end, as in the station.
    private static readonly int[][] ColorScale =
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
    public static XElement Element(string name, FormattableString attributes, params object[] content)
    {
        var element = new XElement(Namespace + name);
        string pairs = attributes.ToString(CultureInfo.InvariantCulture);
        foreach (string pair in pairs.Split('|', StringSplitOptions.RemoveEmptyEntries))
        {
            string[] nameAndValue = pair.Split('=');
            element.Add(new XAttribute(nameAndValue[0], nameAndValue[1]));
        }

        element.Add(content);
        return element;
    }

    public static XElement Text(double x, double y, string text, string anchor = "middle", string more = "") =>
        Element("text", $"x={x:0.#}|y={y:0.#}|text-anchor={anchor}|{more}", UserText.Sanitize(text));

    public static XElement Line(IEnumerable<(double X, double Y)> pixels, string stroke)
    {
        string points = string.Join(' ', pixels.Select(at => $"{at.X:0.#},{at.Y:0.#}"));
        return Element("polyline", $"fill=none|{stroke}|points={points}");
    }

    /// <summary>From 0, the safest, to 1, the most exposed.</summary>
    public static string Color(double share)
    {
        double place = Math.Clamp(share, 0, 1) * (ColorScale.Length - 1);
        int[] below = ColorScale[(int)place];
        int[] above = ColorScale[(int)Math.Ceiling(place)];
        int Blend(int channel) => (int)double.Lerp(below[channel], above[channel], place % 1);

        return $"#{Blend(0):x2}{Blend(1):x2}{Blend(2):x2}";
    }

    /// <summary>Spreads the scale over the options of a front.</summary>
    public static string ColorOfOption(int option, int count) => Color(option / Math.Max(count - 1.0, 1));

    public static void Save(string path, params XElement[] panels) =>
        UserFile.WriteText(path, file => file.WriteLine(SideBySide(panels)));

    /// <summary>One picture of panels of equal size.</summary>
    public static string SideBySide(XElement[] panels)
    {
        XElement picture = Page(panels.Length * Graph.Width, Graph.Height);
        for (int index = 0; index < panels.Length; index++)
            picture.Add(Element("g", $"transform=translate({index * Graph.Width})", panels[index]));
        return picture.ToString(SaveOptions.DisableFormatting);
    }

    /// <summary>A blank picture.</summary>
    public static XElement Page(int width, int height)
    {
        const string font = "font-family=Helvetica, Arial, sans-serif|font-size=13";
        XElement paper = Element("rect", $"width=100%|height=100%|fill=white");
        return Element("svg", $"width={width}|height={height}|viewBox=0 0 {width} {height}|{font}|fill={Ink}", paper);
    }
}
