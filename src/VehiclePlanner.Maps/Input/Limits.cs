namespace VehiclePlanner.Maps;

/// <summary>The most that any input may ask for. docs/configuration.md lists them.</summary>
internal static class Limits
{
    /// <summary>Keeps a squared distance in cells within 32 bits.</summary>
    public const int MapSide = 32_000;
    public const int MapCells = 100_000_000;
    public const int RoadmapNodes = 1_000_000;
    public const int Neighbors = 256;
    public const int GraphNodes = 1 << 24;
    public const int Arcs = 100_000_000;
    public const int Levels = 65_536;
    public const int Labels = 200_000_000;
    public const int Threats = 1024;
    public const int NameLength = 128;
    public const int Nesting = 16;

    /// <summary>Room for the most threats. More would let one command cause a collection long enough to delay the control loop.</summary>
    public const int Values = 10_000;
    public const int DocumentBytes = 4 << 20;
    public const int ImageBytes = 512 << 20;
    public const int CommandBytes = 256 << 10;
    public const int PacketBytes = 2 << 20;

    /// <summary>For what the vehicle sends, such as a map.</summary>
    public const int BulkPacketBytes = 128 << 20;
    public const int BrokerConnections = 64;
    public const int TextLength = 4096;
    public const int LineLength = 1 << 20;

    /// <summary>Metres from the origin. Wide enough for a map whose frame is UTM.</summary>
    public const double Coordinate = 2e7;
}
