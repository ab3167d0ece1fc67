namespace VehiclePlanner.Link;

/// <summary>The most that may cross the MQTT link. docs/configuration.md lists every limit.</summary>
internal static class LinkLimits
{
    public const int CommandBytes = 256 << 10;
    public const int PacketBytes = 2 << 20;

    /// <summary>For what the vehicle sends, such as a map.</summary>
    public const int BulkPacketBytes = 128 << 20;
    public const int BrokerConnections = 64;
}
