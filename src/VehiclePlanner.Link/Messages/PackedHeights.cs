namespace VehiclePlanner.Link;

/// <summary>
/// A map's heights in a form that compresses well: for each cell, the step in centimetres from the last known height.
/// config/schemas/map.json describes the bytes.
/// </summary>
internal static class PackedHeights
{
    private const double CentimetresPerMetre = 100;
    private const int UnknownCode = 0;

    /// <summary>Beyond any ground, and keeps a step's code within 31 bits.</summary>
    private const double MaxHeightMetres = 1e6;

    public static byte[] Pack(float[] heights)
    {
        using var packed = new MemoryStream(heights.Length);
        using var writer = new BinaryWriter(packed);
        int last = 0;
        foreach (float height in heights)
        {
            if (float.IsNaN(height))
            {
                writer.Write7BitEncodedInt(UnknownCode);
                continue;
            }

            double metres = Math.Clamp(height, -MaxHeightMetres, MaxHeightMetres);
            int centimetres = (int)Math.Round(metres * CentimetresPerMetre);
            int step = centimetres - last;
            writer.Write7BitEncodedInt(step >= 0 ? 2 * step + 1 : -2 * step);
            last = centimetres;
        }

        return packed.ToArray();
    }

    public static float[] Unpack(Stream packed, int count)
    {
        using var reader = new BinaryReader(new BufferedStream(packed));
        float[] heights = new float[count];
        long centimetres = 0;
        for (int cell = 0; cell < count; cell++)
        {
            int code = reader.Read7BitEncodedInt();
            centimetres += int.IsOddInteger(code) ? code / 2 : -(code / 2);
            heights[cell] = code == UnknownCode ? float.NaN : (float)(centimetres / CentimetresPerMetre);
        }

        return heights;
    }
}
