using System.Xml.Linq;
using StbImageWriteSharp;
using VehiclePlanner.Maps;

namespace VehiclePlanner;

/// <summary>An imported map, large enough to check: its cells over shaded relief, with axes, a key and its credit.</summary>
internal sealed class SitePicture(OccupancyGrid map, Datum datum)
{
    private const int LongerSide = 1000;
    private const int MinWidth = 760;
    private const int Left = 64;
    private const int Top = 40;
    private const int RightMargin = 24;
    private const int BottomMargin = 100;

    /// <summary>The cells are embedded at up to twice the size that they are shown at, to be zoomed into.</summary>
    private const int MaxImageSide = 2 * LongerSide;

    private const int KeyEntryWidth = 185;

    /// <summary>A pixel that covers several cells shows the first of these that it has, so that no thin fence is lost.</summary>
    private static readonly Kind[] Kinds =
    [
        new(OccupancyGrid.Occupied, 0x39425a, "Blocks way and view"),
        new(OccupancyGrid.Barrier, 0x6fa8d6, "Blocks only the way"),
        new(OccupancyGrid.Unknown, 0xe3c6e0, "Unknown"),
        new(OccupancyGrid.Free, 0xfaf7ee, "Free"),
    ];

    /// <summary>Null if it has no heights.</summary>
    public static (float Lowest, float Highest)? HeightRange(OccupancyGrid map)
    {
        IEnumerable<float> known = (map.Heights ?? []).Where(float.IsFinite);
        return known.Any() ? (known.Min(), known.Max()) : null;
    }

    public string Draw()
    {
        double scale = (double)LongerSide / Math.Max(map.Width, map.Height);
        int right = Left + (int)Math.Ceiling(map.Width * scale);
        int bottom = Top + (int)Math.Ceiling(map.Height * scale);
        Point2 far = map.FromCells(new Point2(map.Width, map.Height));
        var x = new Axis([map.Origin.X, far.X], Left, right, room: 0);
        var y = new Axis([map.Origin.Y, far.Y], bottom, Top, room: 0);

        string frame = $"x={Left}|y={Top}|width={right - Left}|height={bottom - Top}";
        XElement cells = Svg.Element("image", $"{frame}|preserveAspectRatio=none");
        cells.Add(new XAttribute("href", $"data:image/png;base64,{Convert.ToBase64String(Png())}"));

        XElement picture = Svg.Page(Math.Max(right + RightMargin, Left + MinWidth), bottom + BottomMargin);
        picture.Add(cells, Svg.Element("rect", $"{frame}|fill=none|stroke={Svg.Ink}"));
        picture.Add(
            Svg.Text(
                Left,
                Top - 13,
                $"Metres east and north of {datum.Latitude}, {datum.Longitude}. North is up.",
                "start",
                "font-weight=bold|font-size=15"
            )
        );
        picture.Add(x.Ticks().Select(tick => Svg.Text(x.At(tick), bottom + 17, $"{tick:G8}")));
        picture.Add(y.Ticks().Select(tick => Graph.YTickLabel(y, tick)));
        foreach ((int index, Kind kind) in Kinds.Index())
        {
            int keyX = Left + index * KeyEntryWidth;
            picture.Add(
                Svg.Element(
                    "rect",
                    $"x={keyX}|y={bottom + 36}|width=16|height=16|fill=#{kind.Color:x6}|stroke={Svg.Ink}"
                )
            );
            picture.Add(Svg.Text(keyX + 23, bottom + 49, kind.Name, "start"));
        }

        if (map.Credit is not null)
            picture.Add(Svg.Text(Left, bottom + 80, map.Credit, "start"));
        return picture.ToString(SaveOptions.DisableFormatting);
    }

    private byte[] Png()
    {
        int step = (Math.Max(map.Width, map.Height) + MaxImageSide - 1) / MaxImageSide;
        int width = (map.Width + step - 1) / step;
        int height = (map.Height + step - 1) / step;
        byte[] pixels = new byte[3 * width * height];
        for (int row = 0; row < height; row++)
        for (int column = 0; column < width; column++)
        {
            int color = ColorOfBlock(column * step, row * step, step);
            double light = Light(column * step, row * step);
            int first = 3 * ((height - 1 - row) * width + column);
            for (int channel = 0; channel < 3; channel++)
                pixels[first + channel] = (byte)(light * (byte)(color >> (16 - 8 * channel)));
        }

        using var png = new MemoryStream();
        new ImageWriter().WritePng(pixels, width, height, ColorComponents.RedGreenBlue, png);
        return png.ToArray();
    }

    private int ColorOfBlock(int left, int bottom, int side)
    {
        foreach (Kind kind in Kinds)
        {
            for (int y = bottom; y < Math.Min(bottom + side, map.Height); y++)
            {
                if (map.Cells.Slice(y * map.Width + left, Math.Min(side, map.Width - left)).Contains(kind.Cell))
                    return kind.Color;
            }
        }

        return Kinds[0].Color;
    }

    /// <summary>From 0.5 to 1, with the sun in the north-west.</summary>
    private double Light(int x, int y)
    {
        const double Level = 0.88;
        const double PerGrade = 0.35;
        if (map.Heights is not { } heights)
            return 1;
        float northWest = heights[Math.Min(y + 1, map.Height - 1) * map.Width + Math.Max(x - 1, 0)];
        float southEast = heights[Math.Max(y - 1, 0) * map.Width + Math.Min(x + 1, map.Width - 1)];
        double grade = (southEast - northWest) / (2 * Math.Sqrt(2) * map.Resolution);
        return double.IsNaN(grade) ? Level : Math.Clamp(Level + PerGrade * grade, 0.5, 1);
    }

    private sealed record Kind(sbyte Cell, int Color, string Name);
}
