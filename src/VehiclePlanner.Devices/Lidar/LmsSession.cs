using System.Text;
using VehiclePlanner.Core;

namespace VehiclePlanner.Devices;

/// <summary>
/// Starts a SICK LMS1xx and takes its scans. One request is outstanding at a time, because a refusal does not say what
/// it refuses. Nothing is stored in the scanner, and its dialect is never switched: other programs may rely on both.
/// </summary>
internal sealed class LmsSession(LidarSettings settings, SensorInbox inbox, DeviceMonitor monitor)
    : DeviceSession(monitor)
{
    private const double ReplySeconds = 3;
    private const double WarmUpSeconds = 120;
    private const double StatusEverySeconds = 0.25;
    private const double SilentSeconds = 0.5;
    private const double GiveUpSeconds = 5;
    private const double LateSeconds = 0.3;
    private const double RecentScanSeconds = 1;
    private const double FastRateHz = 50;
    private const int ColaBPort = 2112;

    // The size of a scan, and the share of a serial line that scans may fill.
    private const int BeamsAtFastRate = 541;
    private const int BeamsAtSlowRate = 1081;
    private const int TextBytesPerBeam = 5;
    private const int BinaryBytesPerBeam = 2;
    private const int OtherBytesPerScan = 150;
    private const int BitsPerSerialByte = 10;
    private const double UsableLineShare = 0.8;

    // The level "authorised client", and SICK's published password for it.
    private const int ClientLevel = 3;
    private const uint ClientPassword = 0xF4724744;

    // The whole field of view, in ten-thousandths of a degree.
    private const int FirstAngle = -450_000;
    private const int LastAngle = 2_250_000;

    private const int MeasuringStatus = 7;

    // The status in a scan.
    private const int NoFault = 0;
    private const int DirtWarning = 2;
    private const int DirtError = 4;

    private const string WaitOrRestart = "Wait; if it lasts, switch the scanner off and on.";

    private static readonly DeviceHealth Healthy = new(DeviceStatus.Ok, "Scanning.");
    private static readonly DeviceHealth Dusty = new(
        DeviceStatus.Ok,
        "Scanning, but the window is getting dirty.",
        "Clean the scanner's window."
    );
    private static readonly DeviceHealth Blind = new(
        DeviceStatus.Error,
        "The window is too dirty to measure.",
        "Clean the scanner's window."
    );
    private static readonly DeviceHealth Faulty = new(
        DeviceStatus.Error,
        "The scanner reports a fault, as it may just after a start.",
        WaitOrRestart
    );
    private static readonly DeviceHealth WarmingUp = new(
        DeviceStatus.WarmingUp,
        "The scanner is warming up.",
        "Wait; this can take two minutes."
    );
    private static readonly DeviceHealth Silent = new(
        DeviceStatus.Silent,
        "The scans have stopped.",
        "Check the scanner's cable and power."
    );

    private readonly ColaFramer framer = new();
    private readonly LaserScan scan = new();
    private readonly LagWatch lag = new();
    private ColaDialect dialect = settings.Dialect ?? UsualDialect(settings.Address);
    private Step step;
    private string request = "";
    private double stepBeganAt;
    private double warmUpBeganAt;
    private double lastScanAt;
    private double rateHz;
    private int lastCounter;
    private bool hasAnswered;

    /// <summary>The steps of starting the scanner, in order.</summary>
    private enum Step
    {
        Login,
        ReadRate,
        SetRate,
        SetContent,
        StartMeasuring,
        Run,
        ReadStatus,
        WarmUp,
        Subscribe,
        Stream,
    }

    /// <summary>A serial line cannot carry every scan, so the scanner sends every n-th.</summary>
    private int EveryNth
    {
        get
        {
            if (settings.Address is not SerialAddress line)
                return 1;
            int beams = rateHz < FastRateHz ? BeamsAtSlowRate : BeamsAtFastRate;
            int bytesPerBeam = dialect == ColaDialect.ColaA ? TextBytesPerBeam : BinaryBytesPerBeam;
            double scanBytes = beams * bytesPerBeam + OtherBytesPerScan;
            double usableBytesPerSecond = UsableLineShare * line.Baud / BitsPerSerialByte;
            return (int)Math.Ceiling(scanBytes * rateHz / usableBytesPerSecond);
        }
    }

    private double ScanPeriodSeconds => EveryNth / rateHz;

    public override void Receive(ReadOnlySpan<byte> bytes, double now)
    {
        while (!HasGivenUp && TryRead(framer, ref bytes, out ReadOnlySpan<byte> frame))
        {
            ColaReader telegram = ColaFramer.Open(frame);
            if (ScanTelegram.Is(telegram))
                TakeScan(telegram, now);
            else if (IsAwaitedReply(telegram))
                TakeReply(telegram, now);
        }
    }

    public override void Poll(double now)
    {
        if (step == Step.Stream)
            CheckForSilence(now);
        else if (step == Step.WarmUp)
            WaitForWarmUp(now);
        else if (now - stepBeganAt > ReplySeconds + 2 * ScanPeriodSeconds)
            MissReply(now);
    }

    public override void Join()
    {
        step = Step.Stream;
        stepBeganAt = double.MaxValue;
        rateHz = FastRateHz;
    }

    protected override void Start(double now)
    {
        framer.Reset();
        hasAnswered = false;
        lastCounter = -1;
        lastScanAt = double.NegativeInfinity;
        rateHz = FastRateHz;
        ReportStarting("Setting the scanner up.");
        Enter(Step.Login, now);
    }

    private static ColaDialect UsualDialect(DeviceAddress address) =>
        address is TcpAddress { Port: ColaBPort } ? ColaDialect.ColaB : ColaDialect.ColaA;

    private static DeviceHealth HealthOf(int scanStatus) =>
        scanStatus switch
        {
            NoFault => Healthy,
            DirtWarning => Dusty,
            >= DirtError => Blind,
            _ => Faulty,
        };

    private static ColaArgument U8(int value) => new(value, Bytes: 1);

    private static ColaArgument U16(int value) => new(value, Bytes: 2);

    private static ColaArgument U32(long value) => new(value, Bytes: 4);

    private void CheckForSilence(double now)
    {
        double quietSeconds = now - Math.Max(lastScanAt, stepBeganAt);
        bool hasScanned = lastScanAt > 0;
        if (quietSeconds > GiveUpSeconds + ScanPeriodSeconds)
            GiveUp(DeviceStatus.Silent, $"No good scan has come for {quietSeconds:0} s.", Silent.Remedy);
        else if (hasScanned && quietSeconds > SilentSeconds + ScanPeriodSeconds)
            Monitor.Health = Silent;
    }

    private void WaitForWarmUp(double now)
    {
        if (now - warmUpBeganAt > WarmUpSeconds)
            GiveUp(DeviceStatus.Error, $"The scanner was still not measuring after {WarmUpSeconds} s.", WaitOrRestart);
        else if (now - stepBeganAt > StatusEverySeconds)
            Enter(Step.ReadStatus, now);
    }

    private void Enter(Step next, double now)
    {
        step = next;
        stepBeganAt = now;
        switch (next)
        {
            case Step.Login:
                Ask("sMN SetAccessMode", U8(ClientLevel), U32(ClientPassword));
                break;
            case Step.ReadRate:
                Ask("sRN LMPscancfg");
                break;
            case Step.SetRate:
                AskForRate();
                break;
            case Step.SetContent:
                AskForContent();
                break;
            case Step.StartMeasuring:
                Ask("sMN LMCstartmeas");
                break;
            case Step.Run:
                warmUpBeganAt = now;
                Ask("sMN Run");
                break;
            case Step.ReadStatus:
                Ask("sRN STlms");
                break;
            case Step.Subscribe:
                Ask("sEN LMDscandata", U8(1));
                break;
        }
    }

    private void AskForRate()
    {
        // The angle between beams goes with the rate: 0.25 degrees at 25 Hz, and 0.5 at 50 Hz.
        ColaArgument hundredthsOfHz = U32((int)rateHz * 100);
        ColaArgument angleStep = U32((int)rateHz * 100);
        ColaArgument sectors = U16(1);
        Ask("sMN mLMPsetscancfg", hundredthsOfHz, sectors, angleStep, U32(FirstAngle), U32(LastAngle));
    }

    private void AskForContent()
    {
        ColaArgument firstEcho = U8(1);
        IEnumerable<ColaArgument> noOptionalBlocks = Enumerable.Repeat(U8(0), 10);
        Ask("sWN LMDscandatacfg", [firstEcho, .. noOptionalBlocks, U16(EveryNth)]);
    }

    private void Ask(string command, params ReadOnlySpan<ColaArgument> arguments)
    {
        request = command;
        ColaFramer.Write(Outgoing, dialect, command, arguments);
    }

    private bool IsAwaitedReply(in ColaReader telegram)
    {
        if (step is Step.WarmUp or Step.Stream)
            return false;
        if (telegram.IsError)
            return true;
        if (request == "" || !Ascii.Equals(telegram.Name, request.AsSpan("sRN ".Length)))
            return false;

        // sRN is answered by sRA, sWN by sWA and sEN by sEA, but sMN by sAN.
        char kind = request[1];
        return Ascii.Equals(telegram.Verb, kind == 'M' ? "sAN" : $"s{kind}A");
    }

    /// <summary>
    /// Scans need no login, so only a refusal of the rate that was asked for, or of the scans themselves, is fatal.
    /// </summary>
    private void TakeReply(ColaReader reply, double now)
    {
        hasAnswered = true;
        string? refusal = ReadRefusal(ref reply);
        switch (step)
        {
            case Step.SetRate when refusal is not null:
                GiveUpOnRefusal(refusal, "Remove lidar.scanRateHz, or set the rate with SOPAS.");
                break;
            case Step.Subscribe when refusal is not null:
                GiveUpOnRefusal(refusal, WaitOrRestart);
                break;
            case Step.ReadRate:
                TakeRate(presentRateHz: refusal is null ? reply.U32() / 100.0 : 0, now);
                break;
            case Step.ReadStatus:
                TakeStatus(isWarm: refusal is not null || reply.U16() == MeasuringStatus, now);
                break;
            default:
                Enter(step + 1, now);
                break;
        }
    }

    /// <returns>Null if the request was accepted.</returns>
    private string? ReadRefusal(ref ColaReader reply)
    {
        if (reply.IsError)
            return SopasErrors.Describe(reply.U16());
        if (step != Step.SetRate)
            return null;
        int status = reply.U8();
        return status == 0 ? null : SopasErrors.DescribeScanConfiguration(status);
    }

    private void GiveUpOnRefusal(string refusal, string remedy) =>
        GiveUp(DeviceStatus.Error, $"The scanner refused '{request}': {refusal}.", remedy);

    /// <param name="presentRateHz">Zero if the scanner does not say.</param>
    /// <param name="now">The time.</param>
    private void TakeRate(double presentRateHz, double now)
    {
        if (settings.ScanRateHz is { } wanted)
            rateHz = wanted;
        else if (presentRateHz > 0)
            rateHz = presentRateHz;

        // Writing the rate costs half a minute of warming up, even when it does not change.
        bool mustChange = settings.ScanRateHz is not null && presentRateHz != rateHz;
        Enter(mustChange ? Step.SetRate : Step.SetContent, now);
    }

    private void TakeStatus(bool isWarm, double now)
    {
        if (isWarm)
        {
            Enter(Step.Subscribe, now);
            return;
        }

        Monitor.Health = WarmingUp;
        Enter(Step.WarmUp, now);
    }

    private void MissReply(double now)
    {
        // Scans are coming all the same, and they are all that is wanted.
        if (now - lastScanAt < RecentScanSeconds + ScanPeriodSeconds)
        {
            Enter(Step.Stream, now);
            return;
        }

        string spoken = dialect == ColaDialect.ColaA ? "CoLa-A" : "CoLa-B";
        GiveUp(
            DeviceStatus.Silent,
            $"No answer to '{request}' in {spoken} from {settings.Address}.",
            "The scanner may be starting. If it lasts, check the port and dialect: "
                + "usually 2111 with colaA, or 2112 with colaB."
        );
        if (!hasAnswered && settings.Dialect is null)
            dialect = dialect == ColaDialect.ColaA ? ColaDialect.ColaB : ColaDialect.ColaA;
    }

    private void TakeScan(ColaReader telegram, double now)
    {
        // A scanner that repeats one scan is as good as silent.
        bool isDecoded = ScanTelegram.TryDecode(telegram, scan);
        if (!isDecoded || scan.Counter == lastCounter)
        {
            Monitor.CountBad();
            return;
        }

        scan.Time = now;
        lastScanAt = now;
        lastCounter = scan.Counter;
        Monitor.CountGood();
        bool isLate = lag.IsLate(scan.DeviceTime, now, LateSeconds + ScanPeriodSeconds);
        Monitor.Health = isLate ? LagWatch.Late : HealthOf(scan.Status);
        if (Monitor.Health.Status == DeviceStatus.Ok)
            inbox.Put(scan);
    }
}
