using System.Buffers;
using WheelPair = (double Left, double Right);

namespace VehiclePlanner.Simulation;

/// <summary>The Husky's controller board, with its command timeout and its e-stop.</summary>
internal sealed class SimulatedHusky(Chassis chassis) : SimulatedDevice
{
    /// <summary>The board stops the wheels when no speeds have come for this long.</summary>
    private const double TimeoutSeconds = 0.25;

    // A frame is a start byte, a length and its complement, a version, a stamp, flags, a type, a marker, the payload
    // and a CRC. The length counts what follows its complement.
    private const byte StartByte = 0xAA;
    private const byte PayloadMarker = 0x55;
    private const int UncountedBytes = 3;
    private const int StampOffset = 4;
    private const int TypeOffset = 9;
    private const int PayloadOffset = 12;
    private const int CrcBytes = 2;
    private const int EmptyFrameBytes = PayloadOffset + CrcBytes;

    // Message types. Data has the type of its request, plus an offset.
    private const int SetSpeeds = 0x0200;
    private const int SetSpeedLimit = 0x0210;
    private const int SetAccelerationLimit = 0x0211;
    private const int RequestPlatform = 0x4001;
    private const int RequestSystemStatus = 0x4004;
    private const int RequestPower = 0x4005;
    private const int RequestSafety = 0x4010;
    private const int RequestEncoders = 0x4800;
    private const int DataTypeOffset = 0x4000;

    // A request gives a rate in Hz, or one of these.
    private const int Once = 0;
    private const int Unsubscribe = 0xFFFF;

    // What an acknowledgement says.
    private const int Accepted = 0;
    private const int Unsupported = 0x02;
    private const int OutOfRange = 0x08;
    private const int TooFast = 0x20;

    // The safety status.
    private const int TimedOutFlag = 1;
    private const int LockedOutFlag = 2;
    private const int EmergencyStopFlag = 8;
    private const int PausedFlag = 0x10;
    private const int CurrentLimitFlag = 0x40;

    private readonly List<byte> received = [];
    private readonly Dictionary<int, Subscription> subscriptions = [];
    private WheelPair commandedSpeeds;
    private double commandedAt = double.NegativeInfinity;
    private WheelPair appliedSpeeds;
    private WheelPair encoderTravel;
    private WheelPair encoderSpeeds;

    public bool IsStopped { get; set; }

    public bool IsLockedOut { get; set; }

    public bool IsPaused { get; set; }

    /// <summary>It only says so: the wheels turn as before.</summary>
    public bool IsCurrentLimited { get; set; }

    /// <summary>Of the right motor's driver. The left one is a degree cooler.</summary>
    public double DriverCelsius { get; set; } = 29;

    /// <summary>Of the right motor. The left one is a degree cooler.</summary>
    public double MotorCelsius { get; set; } = 31;

    /// <summary>The result with which it refuses every speed command; zero to obey them.</summary>
    public int SpeedRefusal { get; set; }

    /// <summary>The result with which it refuses every limit; zero to take them.</summary>
    public int LimitRefusal { get; set; }

    /// <summary>In metres a second, once it has been set. A faster command is refused.</summary>
    public double? SpeedLimit { get; set; }

    /// <summary>In metres a second squared, once it has been set.</summary>
    public double? AccelerationLimit { get; set; }

    public double Volts { get; set; } = 25.6;

    public double Charge { get; set; } = 0.85;

    public int FastestRateHz { get; set; } = 50;

    public int MotionCommands { get; private set; }

    public static byte[] Frame(int type, uint stamp, byte[] payload)
    {
        const byte version = 0;
        const byte flags = 0;
        int length = EmptyFrameBytes - UncountedBytes + payload.Length;
        byte[] frame =
        [
            StartByte,
            (byte)length,
            (byte)~length,
            version,
            .. LittleEndian(stamp, 4),
            flags,
            .. LittleEndian(type, 2),
            PayloadMarker,
            .. payload,
        ];
        return [.. frame, .. LittleEndian(Crc(frame), CrcBytes)];
    }

    public override void Receive(ReadOnlySpan<byte> bytes, double now)
    {
        received.AddRange(bytes);
        while (TakeFrame() is { } frame)
        {
            int type = BitConverter.ToUInt16(frame, TypeOffset);
            uint stamp = BitConverter.ToUInt32(frame, StampOffset);
            Answer(type, stamp, frame[PayloadOffset..^CrcBytes], now);
        }
    }

    /// <summary>Like the real one, it drives off as soon as the e-stop is released if speeds still come.</summary>
    public override void Advance(double now)
    {
        bool mustStop = IsStopped || IsLockedOut || IsPaused || HasTimedOut(now);
        WheelPair wanted = mustStop ? default : commandedSpeeds;
        if (wanted != appliedSpeeds)
            chassis.Command(wanted.Left, wanted.Right, now);
        appliedSpeeds = wanted;

        if (!IsFrozen)
        {
            encoderTravel = chassis.WheelTravel;
            encoderSpeeds = chassis.WheelSpeeds;
        }

        foreach ((int request, Subscription subscription) in subscriptions)
        {
            if (TryStartPeriod(ref subscription.DueAt, subscription.Period, now))
                SendData(request, now);
        }
    }

    private static byte[] LittleEndian(double value, int bytes) =>
        BitConverter.GetBytes((long)Math.Round(value))[..bytes];

    private static IEnumerable<byte> Hundredths(params double[] values) =>
        values.SelectMany(value => LittleEndian(100 * value, 2));

    /// <summary>A list as the board sends it: a count, and then the values.</summary>
    private static byte[] CountedHundredths(params double[] values) => [(byte)values.Length, .. Hundredths(values)];

    /// <summary>CRC-16/CCITT, a byte at a time with no table.</summary>
    private static int Crc(ReadOnlySpan<byte> bytes)
    {
        int crc = 0xFFFF;
        foreach (byte next in bytes)
        {
            int mixed = ((crc >> 8) ^ next) & 0xFF;
            mixed ^= mixed >> 4;
            crc = ((crc << 8) ^ (mixed << 12) ^ (mixed << 5) ^ mixed) & 0xFFFF;
        }

        return crc;
    }

    private bool HasTimedOut(double now) => now - commandedAt > TimeoutSeconds;

    /// <summary>The next sound frame, with what came before it dropped; null if none is complete yet.</summary>
    private byte[]? TakeFrame()
    {
        while (received.Count >= EmptyFrameBytes)
        {
            int length = received[1] + UncountedBytes;
            bool hasHeader = received[0] == StartByte && (received[1] ^ received[2]) == 0xFF;
            if (hasHeader && length >= EmptyFrameBytes)
            {
                if (received.Count < length)
                    return null;
                byte[] frame = [.. received.Take(length)];
                if (Crc(frame.AsSpan(..^CrcBytes)) == BitConverter.ToUInt16(frame, length - CrcBytes))
                {
                    received.RemoveRange(0, length);
                    return frame;
                }
            }

            received.RemoveAt(0);
        }

        return null;
    }

    private void Answer(int type, uint stamp, byte[] payload, double now)
    {
        if (type == SetSpeeds && payload.Length == 8)
        {
            Acknowledge(type, stamp, TakeSpeeds(payload, now));
        }
        else if (type is SetSpeedLimit or SetAccelerationLimit && payload.Length == 4)
        {
            Acknowledge(type, stamp, TakeLimit(type, payload));
        }
        else if (payload.Length == 2 && DataFor(type, now) is not null)
        {
            AnswerRequest(type, stamp, rateHz: BitConverter.ToUInt16(payload), now);
        }
        else
        {
            Acknowledge(type, stamp, Unsupported);
        }
    }

    /// <returns>The acknowledgement's result.</returns>
    private int TakeSpeeds(byte[] payload, double now)
    {
        if (SpeedRefusal != Accepted)
            return SpeedRefusal;
        double left = BitConverter.ToInt16(payload, 0) / 100.0;
        double right = BitConverter.ToInt16(payload, 2) / 100.0;
        if (Math.Max(Math.Abs(left), Math.Abs(right)) > SpeedLimit)
            return OutOfRange;
        commandedSpeeds = new WheelPair(left, right);
        commandedAt = now;
        MotionCommands++;
        return Accepted;
    }

    /// <summary>Of the limits for forward and for reverse, it keeps the lower.</summary>
    /// <returns>The acknowledgement's result.</returns>
    private int TakeLimit(int type, byte[] payload)
    {
        if (LimitRefusal != Accepted)
            return LimitRefusal;
        double limit = Math.Min(BitConverter.ToInt16(payload, 0), BitConverter.ToInt16(payload, 2)) / 100.0;
        if (type == SetSpeedLimit)
            SpeedLimit = limit;
        else
            AccelerationLimit = limit;
        return Accepted;
    }

    private void AnswerRequest(int request, uint stamp, int rateHz, double now)
    {
        if (rateHz > FastestRateHz && rateHz != Unsubscribe)
        {
            Acknowledge(request, stamp, TooFast);
            return;
        }

        Acknowledge(request, stamp, Accepted);
        if (rateHz == Once)
            SendData(request, now);
        else if (rateHz == Unsubscribe)
            subscriptions.Remove(request);
        else
            subscriptions[request] = new Subscription { Period = 1.0 / rateHz, DueAt = now };
    }

    private void Acknowledge(int type, uint stamp, int result) =>
        Outgoing.Write(Frame(type, stamp, LittleEndian(result, 2)));

    private void SendData(int request, double now)
    {
        uint stamp = (uint)Math.Round(now * 1000);
        Outgoing.Write(Frame(request + DataTypeOffset, stamp, DataFor(request, now) ?? []));
    }

    /// <summary>Null for a request that the board does not know.</summary>
    private byte[]? DataFor(int request, double now) =>
        request switch
        {
            // The model's name with its length, the revision and the serial number.
            RequestPlatform => [4, .. "A200"u8, 1, .. LittleEndian(1001, 4)],

            // The uptime, and then voltages, currents and temperatures.
            RequestSystemStatus =>
            [
                .. LittleEndian(now * 1000, 4),
                .. CountedHundredths(Volts, Volts - 0.5, Volts - 0.4),
                .. CountedHundredths(1.2, 0.5, 0.6),
                .. CountedHundredths(DriverCelsius - 1, DriverCelsius, MotorCelsius - 1, MotorCelsius),
            ],

            // One battery: its charge, its capacity, and flags that say that it is present and in use.
            RequestPower => [.. CountedHundredths(Charge), .. LittleEndian(480, 2), 0xC2],
            RequestSafety => LittleEndian(SafetyFlags(now), 2),

            // Two encoders, in millimetres and in millimetres a second.
            RequestEncoders =>
            [
                2,
                .. LittleEndian(1000 * encoderTravel.Left, 4),
                .. LittleEndian(1000 * encoderTravel.Right, 4),
                .. LittleEndian(1000 * encoderSpeeds.Left, 2),
                .. LittleEndian(1000 * encoderSpeeds.Right, 2),
            ],
            _ => null,
        };

    private int SafetyFlags(double now)
    {
        int flags = 0;
        if (HasTimedOut(now))
            flags |= TimedOutFlag;
        if (IsLockedOut)
            flags |= LockedOutFlag;
        if (IsStopped)
            flags |= EmergencyStopFlag;
        if (IsPaused)
            flags |= PausedFlag;
        if (IsCurrentLimited)
            flags |= CurrentLimitFlag;
        return flags;
    }

    private sealed class Subscription
    {
        public double Period;
        public double DueAt;
    }
}
