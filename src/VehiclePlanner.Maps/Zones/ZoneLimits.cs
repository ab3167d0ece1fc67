namespace VehiclePlanner.Maps;

/// <summary>They keep a change of the zones well within one blind time of the control loop.</summary>
internal static class ZoneLimits
{
    public const int Zones = 256;
    public const int CornersOfOne = 512;
    public const int CornersOfAll = 2048;

    /// <summary>Of the edges of one kind of zone, once they are cut where zones overlap.</summary>
    public const int Pieces = 16_384;

    /// <summary>In metres a second. Any slower, and a mission would be taken to be stuck.</summary>
    public const double MinSpeed = 0.05;
    public const double MaxSpeed = 100;

    public const double MaxLevel = 1e6;
}
