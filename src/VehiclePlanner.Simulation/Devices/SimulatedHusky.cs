using System.Buffers;

namespace VehiclePlanner.Simulation;

/// <summary>The Husky's controller board, with its command timeout and its e-stop.</summary>
internal sealed class SimulatedHusky(Chassis chassis) : SimulatedDevice
{
    private const double TimeoutSeconds = 0.25;

    private readonly List<byte> heard = [];
    private readonly Dictionary<int, (double Period, double Next)> subscriptions = [];
    private (double Left, double Right, double Time) command = (0, 0, double.NegativeInfinity);
    private (double, double) applied;
    private ((double Left, double Right) Travel, (double Left, double Right) Speed) encoders;

    public bool IsStopped { get; set; }

    public bool IsLockedOut { get; set; }

    public double Volts { get; set; } = 25.6;

    public double Charge { get; set; } = 0.85;

    public int FastestRateHz { get; set; } = 50;

    public int MotionCommands { get; private set; }

    public static byte[] Frame(int type, uint stamp, byte[] payload)
    {
        int length = payload.Length + 11;
        byte[] frame =
        [
            0xAA,
            (byte)length,
            (byte)(255 - length),
            0,
            .. Little(stamp, 4),
            0,
            .. Little(type, 2),
            0x55,
            .. payload,
        ];
        return [.. frame, .. Little(Crc(frame), 2)];
    }

    public override void Receive(ReadOnlySpan<byte> bytes, double now)
    {
        heard.AddRange(bytes);
        while (heard.Count >= 14)
        {
            int length = heard[1] + 3;
            bool startsWell = heard[0] == 0xAA && (heard[1] ^ heard[2]) == 0xFF && length >= 14;
            if (startsWell && heard.Count < length)
                return;
            byte[] frame = startsWell ? [.. heard.Take(length)] : [];
            bool isGood = startsWell && Crc(frame[..^2]) == BitConverter.ToUInt16(frame, length - 2);
            heard.RemoveRange(0, isGood ? length : 1);
            if (isGood)
                Answer(BitConverter.ToUInt16(frame, 9), BitConverter.ToUInt32(frame, 4), frame[12..^2], now);
        }
    }

    /// <summary>Like the real one, it drives off as soon as the e-stop is released if speeds are still coming.</summary>
    public override void Advance(double now)
    {
        (double Left, double Right) wanted =
            IsStopped || IsLockedOut || now - command.Time > TimeoutSeconds ? default : (command.Left, command.Right);
        if (wanted != applied)
            chassis.Command(wanted.Left, wanted.Right, now);
        (applied, encoders) = (wanted, IsFrozen ? encoders : (chassis.WheelTravel, chassis.WheelSpeeds));
        foreach ((int type, (double period, double due)) in subscriptions.ToArray())
        {
            double next = due;
            if (IsDue(ref next, period, now))
                Report(type, now);
            subscriptions[type] = (period, next);
        }
    }

    private static byte[] Little(double value, int bytes) => BitConverter.GetBytes((long)Math.Round(value))[..bytes];

    private static int Crc(byte[] bytes) => bytes.Aggregate(0xFFFF, (crc, next) =>
        {
            int mixed = (crc >> 8 ^ next) & 0xFF;
            mixed ^= mixed >> 4;
            return (crc << 8 ^ mixed << 12 ^ mixed << 5 ^ mixed) & 0xFFFF;
        });

    private void Answer(int type, uint stamp, byte[] payload, double now)
    {
        const int unsupported = 0x02;
        const int tooFast = 0x20;
        const int cancel = 0xFFFF;
        bool isMotion = type == 0x0200 && payload.Length == 8;
        bool isRequest = payload.Length == 2 && PayloadOf(type, now) is not null;
        int rate = isRequest ? BitConverter.ToUInt16(payload) : 0;
        int result =
            !isMotion && !isRequest ? unsupported
            : rate > FastestRateHz && rate != cancel ? tooFast
            : 0;
        Outgoing.Write(Frame(type, stamp, Little(result, 2)));
        if (isMotion)
            (command, MotionCommands) = (
                (BitConverter.ToInt16(payload, 0) / 100.0, BitConverter.ToInt16(payload, 2) / 100.0, now),
                MotionCommands + 1
            );
        else if (result == 0 && rate == 0)
            Report(type, now);
        else if (result == 0 && rate == cancel)
            subscriptions.Remove(type);
        else if (result == 0)
            subscriptions[type] = (1.0 / rate, now);
    }

    private void Report(int request, double now) =>
        Outgoing.Write(Frame(request + 0x4000, (uint)Math.Round(now * 1000), PayloadOf(request, now) ?? []));

    private byte[]? PayloadOf(int request, double now) =>
        request switch
        {
            0x4001 => [4, .. "A200"u8, 1, .. Little(1001, 4)],
            0x4004 =>
            [
                .. Little(now * 1000, 4),
                3,
                .. Hundredths(Volts, Volts - 0.5, Volts - 0.4),
                3,
                .. Hundredths(1.2, 0.5, 0.6),
                4,
                .. Hundredths(28, 29, 30, 31),
            ],
            0x4005 => [1, .. Hundredths(Charge), .. Little(480, 2), 0xC2],
            0x4010 => Little(
                (now - command.Time > TimeoutSeconds ? 1 : 0) + (IsLockedOut ? 2 : 0) + (IsStopped ? 8 : 0),
                2
            ),
            0x4800 =>
            [
                2,
                .. Little(1000 * encoders.Travel.Left, 4),
                .. Little(1000 * encoders.Travel.Right, 4),
                .. Little(1000 * encoders.Speed.Left, 2),
                .. Little(1000 * encoders.Speed.Right, 2),
            ],
            _ => null,
        };

    private static IEnumerable<byte> Hundredths(params double[] values) =>
        values.SelectMany(value => Little(100 * value, 2));
}
