using System.Runtime.InteropServices;
using System.Text;

namespace VehiclePlanner.Maps;

/// <summary>
/// A map's heights as a portable float map (PFM): a short header, and then a little-endian float for each cell, the
/// bottom row first.
/// </summary>
internal static class HeightFile
{
    public static void Write(OccupancyGrid map, Stream file)
    {
        file.Write(Header(map.Width, map.Height));
        file.Write(MemoryMarshal.AsBytes(map.Heights.AsSpan()));
    }

    public static float[] Read(string path, int width, int height)
    {
        using FileStream file = InputFile.Open(path);
        byte[] expected = Header(width, height);
        byte[] header = new byte[expected.Length];
        file.ReadAtLeast(header, header.Length, throwOnEndOfStream: false);
        if (!file.CanSeek || !header.AsSpan().SequenceEqual(expected))
            throw new InputException($"{path}: these are not the heights of a map of {width} x {height} cells.");
        if (file.Length != header.Length + (long)sizeof(float) * width * height)
            throw new InputException($"{path}: the file is damaged or cut short.");

        float[] heights = new float[width * height];
        file.ReadExactly(MemoryMarshal.AsBytes(heights.AsSpan()));
        if (!AreOnEarth(heights))
            throw new InputException(
                $"{path}: the file is damaged; it has a height beyond {MapLimits.HeightMetres} m."
            );
        return heights;
    }

    /// <summary>NaN, which is an unknown height, passes.</summary>
    public static bool AreOnEarth(float[] heights) =>
        !Array.Exists(heights, height => Math.Abs(height) > MapLimits.HeightMetres);

    private static byte[] Header(int width, int height) => Encoding.ASCII.GetBytes($"Pf\n{width} {height}\n-1.0\n");
}
