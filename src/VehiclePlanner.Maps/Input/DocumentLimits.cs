namespace VehiclePlanner.Maps;

/// <summary>The most that a document, such as a map's YAML file, may hold.</summary>
internal static class DocumentLimits
{
    public const int DocumentBytes = 4 << 20;
    public const int Nesting = 16;
    public const int NameLength = 128;
    public const int TextLength = 4096;

    /// <summary>
    /// Room for the most threats. More would let one command cause a collection long enough to delay the control loop.
    /// </summary>
    public const int Values = 10_000;
}
