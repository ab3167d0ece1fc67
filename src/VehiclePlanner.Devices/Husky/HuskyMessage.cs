using System.Buffers.Binary;
using System.Text;
using VehiclePlanner.Core;

namespace VehiclePlanner.Devices;

/// <summary>
/// A frame from the base. Those of no use to the vehicle, and those too short for their type, are of this type itself.
/// </summary>
/// <param name="Type">The message type.</param>
/// <param name="Stamp">The base's clock in milliseconds; in an ack, the stamp of the frame that it answers.</param>
internal record HuskyMessage(int Type, uint Stamp)
{
    // The commands and the requests that the daemon sends. An ack has the type of the frame that it answers.
    public const int WheelSpeeds = 0x0200;
    public const int SpeedLimit = 0x0210;
    public const int AccelerationLimit = 0x0211;
    public const int Platform = 0x4001;
    public const int System = 0x4004;
    public const int Power = 0x4005;
    public const int Safety = 0x4010;
    public const int Encoders = 0x4800;

    /// <summary>The data that a request asks for has the request's type plus this.</summary>
    private const int DataTypeOffset = 0x4000;
    private const int FirstDataType = 0x8000;

    /// <summary>Speeds and accelerations are sent in hundredths of their unit.</summary>
    public static short Hundredths(double value) => (short)Math.Round(100 * value);

    public static HuskyMessage Decode(ReadOnlySpan<byte> frame)
    {
        var header = new HuskyMessage(HorizonFramer.TypeOf(frame), HorizonFramer.StampOf(frame));
        ReadOnlySpan<byte> payload = HorizonFramer.PayloadOf(frame);
        if (header.Type < FirstDataType)
            return payload.Length == sizeof(short) ? new HuskyAck(header, Word(payload, 0)) : header;
        return (header.Type - DataTypeOffset) switch
        {
            Encoders => DecodeEncoders(header, payload),
            Safety when payload.Length >= sizeof(short) => new HuskySafety(header, (ushort)Word(payload, 0)),
            Power => DecodePower(header, payload),
            System => DecodeSystem(header, payload),
            Platform => DecodePlatform(header, payload),
            _ => header,
        };
    }

    /// <summary>The count of encoders, the travel of each in millimetres, and then the speed of each.</summary>
    private static HuskyMessage DecodeEncoders(HuskyMessage header, ReadOnlySpan<byte> payload)
    {
        const int bytesForTwo = 13;
        if (payload.Length < bytesForTwo || payload[0] != 2)
            return header;
        var travel = new LeftRight(DoubleWord(payload, 1) / 1000.0, DoubleWord(payload, 5) / 1000.0);
        var speed = new LeftRight(Word(payload, 9) / 1000.0, Word(payload, 11) / 1000.0);
        return new HuskyEncoders(header, travel, speed);
    }

    /// <summary>The count of batteries, and then their figures, of which the first is a charge in percent.</summary>
    private static HuskyMessage DecodePower(HuskyMessage header, ReadOnlySpan<byte> payload)
    {
        const int bytesPerBattery = 5;
        int batteries = payload.IsEmpty ? 0 : payload[0];
        if (batteries == 0 || payload.Length < 1 + bytesPerBattery * batteries)
            return header;
        return new HuskyPower(header, Charge: Word(payload, 1) / 100.0);
    }

    /// <summary>
    /// The uptime, and then three lists in hundredths, each after its count: voltages, the battery's first; currents;
    /// and temperatures, of the two motor drivers and then of the two motors.
    /// </summary>
    private static HuskyMessage DecodeSystem(HuskyMessage header, ReadOnlySpan<byte> payload)
    {
        const int voltagesOffset = 4;
        const int bytesForOneVoltage = 7;
        if (payload.Length < bytesForOneVoltage || payload[voltagesOffset] == 0)
            return header;
        ReadOnlySpan<byte> currents = AfterList(payload[voltagesOffset..]);
        ReadOnlySpan<byte> temperatures = AfterList(currents);
        return new HuskySystem(header, UptimeMs: (uint)DoubleWord(payload, 0), Volts: Word(payload, 5) / 100.0)
        {
            DriverCelsius = HigherOfPair(temperatures, first: 0),
            MotorCelsius = HigherOfPair(temperatures, first: 2),
        };
    }

    /// <summary>What follows a count and its words; nothing if they are cut short.</summary>
    private static ReadOnlySpan<byte> AfterList(ReadOnlySpan<byte> list)
    {
        if (list.IsEmpty)
            return [];
        int end = 1 + sizeof(short) * list[0];
        return list[Math.Min(end, list.Length)..];
    }

    /// <summary>The higher of two neighbours in a counted list of hundredths; null if the list lacks them.</summary>
    private static double? HigherOfPair(ReadOnlySpan<byte> list, int first)
    {
        int offset = 1 + sizeof(short) * first;
        if (list.Length < offset + 2 * sizeof(short) || list[0] < first + 2)
            return null;
        return Math.Max(Word(list, offset), Word(list, offset + sizeof(short))) / 100.0;
    }

    /// <summary>The length of the model's name, and then the name.</summary>
    private static HuskyMessage DecodePlatform(HuskyMessage header, ReadOnlySpan<byte> payload)
    {
        if (payload.IsEmpty || payload.Length < 1 + payload[0])
            return header;
        string model = Encoding.ASCII.GetString(payload.Slice(1, payload[0]));
        return new HuskyPlatform(header, model.TrimEnd('\0'));
    }

    private static short Word(ReadOnlySpan<byte> payload, int offset) =>
        BinaryPrimitives.ReadInt16LittleEndian(payload[offset..]);

    private static int DoubleWord(ReadOnlySpan<byte> payload, int offset) =>
        BinaryPrimitives.ReadInt32LittleEndian(payload[offset..]);
}

internal sealed record HuskyAck(HuskyMessage Header, int Result) : HuskyMessage(Header)
{
    // A fault's place here is its bit in the result.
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

    public bool IsAccepted => Result == 0;

    /// <summary>The frame was damaged on its way, so sending it again may help.</summary>
    public bool WasDamaged => (Result & 0x01) != 0;

    public bool IsUnsupported => Result == 0x02;

    /// <summary>The result, for people.</summary>
    public string Words
    {
        get
        {
            if (IsAccepted)
                return "accepted";
            string[] faults = [.. Faults.Where((_, bit) => (Result & (1 << bit)) != 0)];
            return faults.Length == 0 ? $"result {Result}" : string.Join(", ", faults);
        }
    }
}

/// <summary>In metres, and metres a second.</summary>
internal sealed record HuskyEncoders(HuskyMessage Header, LeftRight Travel, LeftRight Speed) : HuskyMessage(Header);

internal sealed record HuskySafety(HuskyMessage Header, int Flags) : HuskyMessage(Header)
{
    public bool HasTimedOut => (Flags & 0x01) != 0;

    public bool IsLockedOut => (Flags & 0x02) != 0;

    public bool IsEmergencyStopped => (Flags & 0x08) != 0;

    public bool IsPaused => (Flags & 0x10) != 0;

    public bool HasNoBattery => (Flags & 0x20) != 0;

    public bool IsCurrentLimited => (Flags & 0x40) != 0;

    public BaseFaults Faults => IsCurrentLimited ? BaseFaults.CurrentLimit : BaseFaults.None;
}

internal sealed record HuskyPower(HuskyMessage Header, double Charge) : HuskyMessage(Header);

internal sealed record HuskySystem(HuskyMessage Header, uint UptimeMs, double Volts) : HuskyMessage(Header)
{
    // Above these, Clearpath's driver reports an error.
    private const double MaxVolts = 30;
    private const double MaxDriverCelsius = 60;
    private const double MaxMotorCelsius = 80;

    // So near to those, there is a warning.
    private const double MarginVolts = 1;
    private const double MarginCelsius = 10;

    /// <summary>Of the hotter motor driver, if the base says.</summary>
    public double? DriverCelsius { get; init; }

    /// <summary>Of the hotter motor, if the base says.</summary>
    public double? MotorCelsius { get; init; }

    public bool IsOvervoltage => Volts > MaxVolts;

    public bool IsOverheating => DriverCelsius > MaxDriverCelsius || MotorCelsius > MaxMotorCelsius;

    public bool IsVoltageHigh => Volts > MaxVolts - MarginVolts;

    public bool IsHot =>
        DriverCelsius > MaxDriverCelsius - MarginCelsius || MotorCelsius > MaxMotorCelsius - MarginCelsius;

    public BaseFaults Faults
    {
        get
        {
            BaseFaults faults = BaseFaults.None;
            if (IsOvervoltage)
                faults |= BaseFaults.Overvoltage;
            if (IsOverheating)
                faults |= BaseFaults.Overheating;
            return faults;
        }
    }
}

internal sealed record HuskyPlatform(HuskyMessage Header, string Model) : HuskyMessage(Header);
