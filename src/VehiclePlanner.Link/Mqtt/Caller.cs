namespace VehiclePlanner.Link;

/// <summary>Who connects to a broker.</summary>
/// <param name="ClientId">A second connection with the same one ends the first.</param>
internal sealed record Caller(string ClientId)
{
    /// <summary>What the broker publishes, retained, if the connection dies.</summary>
    public LastWill? Will { get; init; }

    /// <summary>The largest packet that it takes. The broker is told, and drops larger ones.</summary>
    public int MaxPacketBytes { get; init; } = LinkLimits.BulkPacketBytes;

    /// <summary>Set for the daemon, if the broker is its own.</summary>
    public EmbeddedBroker? EmbeddedBroker { get; init; }

    /// <summary>A caller with a client id that nobody else has.</summary>
    public static Caller Named(string role) => new(GroundClient.NewId(role));

    public sealed record LastWill(string Topic, byte[] Payload);
}
