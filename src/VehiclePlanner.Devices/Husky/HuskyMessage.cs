using System.Buffers.Binary;
using System.Text;

namespace VehiclePlanner.Devices;

/// <summary>A frame from the base. Those of no use to the vehicle, and those too short for their type, are of this type itself.</summary>
/// <param name="Type">The message type.</param>
/// <param name="Stamp">The base's clock in milliseconds; in an ack, the stamp of the frame that it answers.</param>
internal record HuskyMessage(int Type, uint Stamp)
{
    public const int WheelSpeeds = 0x0200;
    public const int Platform = 0x4001;
    public const int System = 0x4004;
    public const int Power = 0x4005;
    public const int Safety = 0x4010;
    public const int Encoders = 0x4800;

    /// <summary>A request's answer has its type plus this.</summary>
    public const int Data = 0x4000;

    public static HuskyMessage Decode(ReadOnlySpan<byte> frame)
    {
        var header = new HuskyMessage(HorizonFramer.TypeOf(frame), HorizonFramer.StampOf(frame));
        ReadOnlySpan<byte> payload = HorizonFramer.PayloadOf(frame);
        return (header.Type - Data) switch
        {
            < Data when payload.Length == 2 => new HuskyAck(header, Word(payload, 0)),
            Encoders when payload is [2, ..] and { Length: >= 13 } => new HuskyEncoders(
                header,
                (Metres(payload[1..]), Metres(payload[5..])),
                (Word(payload, 9) / 1000.0, Word(payload, 11) / 1000.0)
            ),
            Safety when payload.Length >= 2 => new HuskySafety(header, (ushort)Word(payload, 0)),
            Power when payload is [> 0 and var count, ..] && payload.Length > 5 * count => new HuskyPower(
                header,
                Word(payload, 1) / 100.0
            ),
            System when payload is [_, _, _, _, > 0, _, _, ..] => new HuskySystem(
                header,
                BinaryPrimitives.ReadUInt32LittleEndian(payload),
                Word(payload, 5) / 100.0
            ),
            Platform when payload is [var length, ..] && payload.Length > length => new HuskyPlatform(
                header,
                Encoding.ASCII.GetString(payload.Slice(1, length)).TrimEnd('\0')
            ),
            _ => header,
        };
    }

    private static short Word(ReadOnlySpan<byte> payload, int offset) =>
        BinaryPrimitives.ReadInt16LittleEndian(payload[offset..]);

    private static double Metres(ReadOnlySpan<byte> bytes) => BinaryPrimitives.ReadInt32LittleEndian(bytes) / 1000.0;
}

internal sealed record HuskyAck(HuskyMessage Header, int Result) : HuskyMessage(Header)
{
    private static readonly string[] Faults =
    [
        "bad CRC",
        "type not supported",
        "bad format",
        "value out of range",
        "not enough bandwidth",
        "rate too high",
        "too many subscriptions",
    ];

    public string Words =>
        Result == 0
            ? "accepted"
            : string.Join(", ", Faults.Where((_, bit) => (Result >> bit & 1) != 0).DefaultIfEmpty($"result {Result}"));
}

/// <summary>In metres, and metres a second.</summary>
internal sealed record HuskyEncoders(
    HuskyMessage Header,
    (double Left, double Right) Travel,
    (double Left, double Right) Speed
) : HuskyMessage(Header);

internal sealed record HuskySafety(HuskyMessage Header, int Flags) : HuskyMessage(Header)
{
    public bool HasTimedOut => (Flags & 0x01) != 0;

    public bool IsLockedOut => (Flags & 0x02) != 0;

    public bool IsStopped => (Flags & 0x08) != 0;

    public bool HasNoBattery => (Flags & 0x20) != 0;
}

internal sealed record HuskyPower(HuskyMessage Header, double Charge) : HuskyMessage(Header);

internal sealed record HuskySystem(HuskyMessage Header, uint UptimeMs, double Volts) : HuskyMessage(Header);

internal sealed record HuskyPlatform(HuskyMessage Header, string Model) : HuskyMessage(Header);
