using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Simulation;

/// <summary>An LMS111. It answers in the dialect that it is addressed in.</summary>
internal sealed class SimulatedLms(World world, Pose2 mount, bool upsideDown, SeededRandom random) : SimulatedDevice
{
    private const double Reach = 20;
    private const double RangeSigma = 0.012;
    private const int FirstAngle = -450_000;
    private const int LastAngle = 2_250_000;

    private readonly List<byte> heard = [];
    private readonly LmsTelegram telegram = new();
    private bool isLoggedIn;
    private bool isStreaming;
    private int everyNth = 1;
    private int scanCounter;
    private double nextScan;
    private double measuringFrom;
    private int[] picture = [];

    /// <summary>In 1/100 Hz, which is also the step in 1/10000°.</summary>
    public int Rate { get; set; } = 5000;

    /// <summary>How long a change of rate takes. A real scanner needs 30 s or more.</summary>
    public double WarmUpSeconds { get; set; } = 1;

    public override void Connect()
    {
        heard.Clear();
        isLoggedIn = isStreaming = false;
    }

    public override void Receive(ReadOnlySpan<byte> bytes, double now)
    {
        heard.AddRange(bytes);
        while (TakeRequest() is { } body)
        {
            string[] words = Encoding.Latin1.GetString(body).Split(' ', 3);
            Answer(words[0], words.ElementAtOrDefault(1) ?? "", words.ElementAtOrDefault(2) ?? "", now);
            telegram.Send(Outgoing);
        }
    }

    public override void Advance(double now)
    {
        if (
            !IsDue(ref nextScan, 100.0 / Rate, now)
            || ++scanCounter % everyNth != 0
            || !isStreaming
            || now < measuringFrom
        )
            return;
        int[] millimetres = new int[(LastAngle - FirstAngle) / Rate + 1];
        for (int beam = 0; beam < millimetres.Length; beam++)
        {
            // The mirror takes a whole period for 360°, and the vehicle moves meanwhile.
            double earlier = (beam + 1 - millimetres.Length) * (Rate / 10_000.0 / 360) * (100.0 / Rate);
            Pose2 scanner = world.Pose.Advanced(world.Speed * earlier, world.TurnRate * earlier).ToParent(mount);
            double fromAhead = ((FirstAngle + beam * Rate) / 10_000.0 - 90) * Angles.Degree;
            double range = world.Cast(scanner.Position, scanner.Yaw + (upsideDown ? -fromAhead : fromAhead), Reach);
            millimetres[beam] = double.IsFinite(range)
                ? (int)Math.Max(Math.Round(1000 * (range + random.Gaussian(RangeSigma))), 22)
                : 0;
        }

        picture = IsFrozen ? picture : millimetres;
        telegram.Scan(scanCounter, (uint)(long)(now * 1e6), Rate, picture).Send(Outgoing);
    }

    private byte[]? TakeRequest()
    {
        const int longest = 1024;
        for (; heard.Count > 0; heard.RemoveAt(0))
        {
            byte[] bytes = [.. heard.Take(longest)];
            if (bytes[0] != 2)
                continue;
            bool isBinary = bytes is [2, 2, ..];
            long length =
                !isBinary ? Array.IndexOf(bytes, (byte)3) + 1
                : bytes.Length < 8 ? 0
                : BinaryPrimitives.ReadUInt32BigEndian(bytes.AsSpan(4)) + 9L;
            if (length > longest || (length == 0 && bytes.Length == longest))
                continue;
            if (length == 0 || length > bytes.Length)
                return null;
            if (isBinary && bytes[8..(int)length].Aggregate(0, (sum, next) => sum ^ next) != 0)
                continue;
            telegram.IsBinary = isBinary;
            heard.RemoveRange(0, (int)length);
            return bytes[(isBinary ? 8 : 1)..((int)length - 1)];
        }

        return null;
    }

    private void Answer(string verb, string name, string arguments, double now)
    {
        const int needsLogin = 1;
        const int unknown = 2;
        const int tooFewBytes = 8;
        const int writeRefused = 10;
        _ = (verb, name) switch
        {
            ("sMN", "SetAccessMode") when Parse(arguments, 1, 4) is [long level, long hash] => telegram
                .Begin("sAN", name)
                .U8((isLoggedIn = level == 3 && hash == 0xF4724744) ? 1 : 0),
            ("sMN", "mLMPsetscancfg" or "LMCstartmeas" or "LMCstopmeas") when !isLoggedIn => telegram.Error(needsLogin),
            ("sWN", _) when !isLoggedIn => telegram.Error(writeRefused),
            ("sMN", "mLMPsetscancfg") when Parse(arguments, 4, 2, 4, 4, 4) is [long rate, _, long step, _, _] =>
                SetRate(rate, step, now),
            ("sRN", "LMPscancfg") => Geometry(telegram.Begin("sRA", name).U32(Rate)),
            ("sRN", "LMPoutputRange") => Geometry(telegram.Begin("sRA", name)),
            ("sWN", "LMDscandatacfg")
                when Parse(arguments, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2) is [.., > 0 and long nth] => SetContent(
                (int)nth
            ),
            ("sMN", "LMCstartmeas" or "LMCstopmeas") => telegram.Begin("sAN", name).U8(0),
            ("sMN", "Run") => LogOut(),
            ("sRN", "STlms") => telegram
                .Begin("sRA", name)
                .U16(now >= measuringFrom ? 7 : 5)
                .U8(0)
                .U16(8)
                .Letters("00:00:00")
                .U16(10)
                .Letters("01.01.1970")
                .U16(0)
                .U16(0)
                .U16(0),
            ("sRN", "SCdevicestate") => telegram.Begin("sRA", name).U8(now >= measuringFrom ? 1 : 0),
            ("sEN", "LMDscandata") when Parse(arguments, 1) is [long on] => telegram
                .Begin("sEA", name)
                .U8((isStreaming = on == 1) ? 1 : 0),
            (_, "SetAccessMode" or "mLMPsetscancfg" or "LMDscandatacfg") or ("sEN", "LMDscandata") => telegram.Error(
                tooFewBytes
            ),
            _ => telegram.Error(unknown),
        };
    }

    private LmsTelegram SetContent(int nth)
    {
        everyNth = nth;
        return telegram.Begin("sWA", "LMDscandatacfg");
    }

    private LmsTelegram LogOut()
    {
        isLoggedIn = false;
        return telegram.Begin("sAN", "Run").U8(1);
    }

    private LmsTelegram SetRate(long rate, long step, double now)
    {
        int status =
            rate is not (2500 or 5000) ? 1
            : step != rate ? 2
            : 0;
        if (status == 0)
            (Rate, measuringFrom) = ((int)rate, now + WarmUpSeconds);
        return Geometry(telegram.Begin("sAN", "mLMPsetscancfg").U8(status).U32(Rate));
    }

    private LmsTelegram Geometry(LmsTelegram reply) => reply.U16(1).U32(Rate).U32(FirstAngle).U32(LastAngle);

    /// <summary>The arguments, or none if they do not have these widths.</summary>
    private long[] Parse(string arguments, params int[] widths)
    {
        if (telegram.IsBinary)
        {
            return arguments.Length != widths.Sum()
                ? []
                :
                [
                    .. widths.Select(
                        (width, index) =>
                            arguments
                                .Substring(widths[..index].Sum(), width)
                                .Aggregate(0L, (value, part) => value << 8 | part)
                    ),
                ];
        }

        List<long> values = [];
        foreach (string word in arguments.Split(' '))
        {
            if (
                long.TryParse(
                    word,
                    word is ['+' or '-', ..] ? NumberStyles.AllowLeadingSign : NumberStyles.AllowHexSpecifier,
                    CultureInfo.InvariantCulture,
                    out long value
                )
            )
                values.Add(value);
        }

        return values.Count == widths.Length ? [.. values] : [];
    }
}
