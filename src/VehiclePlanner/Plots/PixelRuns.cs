using System.Text;
using System.Xml.Linq;

namespace VehiclePlanner;

/// <summary>Fills some of the pixels of a map's plotting area, as horizontal runs.</summary>
internal static class PixelRuns
{
    public static XElement Draw(string color, Func<int, int, bool> isDrawn)
    {
        var path = new StringBuilder();
        for (int y = 0; y < MapViewport.Height; y++)
        {
            int run = 0;
            for (int x = 0; x <= MapViewport.Width; x++)
            {
                if (x < MapViewport.Width && isDrawn(x, y))
                {
                    run++;
                }
                else if (run > 0)
                {
                    path.Append(FormattableString.Invariant($"M{x - run} {y + 0.5}h{run}"));
                    run = 0;
                }
            }
        }

        return Svg.Element("path", $"stroke={color}|stroke-width=1.1|d={path}");
    }

    /// <summary>Gives each pixel one of some colours, or none if its index is out of their range.</summary>
    public static XElement Draw(string[] colors, Func<int, int, int> indexAt)
    {
        int[] indexes = new int[MapViewport.Width * MapViewport.Height];
        for (int pixel = 0; pixel < indexes.Length; pixel++)
            indexes[pixel] = indexAt(pixel % MapViewport.Width, pixel / MapViewport.Width);
        XElement PathOf(string color, int index) => Draw(color, (x, y) => indexes[y * MapViewport.Width + x] == index);
        return Svg.Element("g", $"", colors.Select(PathOf));
    }
}
