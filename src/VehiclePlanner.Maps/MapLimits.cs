namespace VehiclePlanner.Maps;

/// <summary>The largest map that is read. docs/configuration.md lists every limit.</summary>
internal static class MapLimits
{
    /// <summary>In cells. Keeps a squared distance in cells within 32 bits.</summary>
    public const int MapSide = 32_000;
    public const int MapCells = 100_000_000;
    public const int ImageBytes = 512 << 20;

    /// <summary>Above or below the sea.</summary>
    public const int HeightMetres = 12_000;

    /// <summary>Metres from the origin. Wide enough for a map whose frame is UTM.</summary>
    public const double Coordinate = 2e7;
}
