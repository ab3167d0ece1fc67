using System.Text;
using VehiclePlanner.Core;

namespace VehiclePlanner.Devices;

/// <summary>
/// Starts a SICK LMS1xx and takes its scans. One request is outstanding at a time, because a refusal does not say what it
/// refuses. Nothing is stored in the scanner, and its dialect is never switched: other programs may rely on both.
/// </summary>
internal sealed class LmsSession(LidarSettings settings, SensorInbox inbox, DeviceMonitor monitor)
    : DeviceSession(monitor)
{
    private const double ReplySeconds = 3;
    private const double WarmUpSeconds = 120;
    private const double StatusEverySeconds = 0.25;
    private const double GiveUpSeconds = 5;
    private const double LateSeconds = 0.3;
    private const int Measuring = 7;
    private const int FirstAngle = -450_000;
    private const int LastAngle = 2_250_000;
    private const int DirtWarning = 2;
    private const int DirtError = 4;
    private const string WaitOrRestart = "Wait; if it lasts, switch the scanner off and on.";

    private static readonly DeviceHealth Well = new(DeviceStatus.Ok, "Scanning.");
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
    private static readonly DeviceHealth Paused = new(
        DeviceStatus.Silent,
        "The scans have stopped.",
        "Check the scanner's cable and power."
    );

    private readonly ColaFramer framer = new();
    private readonly LaserScan scan = new();
    private readonly LagWatch lag = new();
    private ColaDialect dialect = settings.Dialect
        ?? (settings.Address is TcpAddress { Port: 2112 } ? ColaDialect.ColaB : ColaDialect.ColaA);
    private Step step;
    private string request = "";
    private double stepBegan;
    private double warmUpBegan;
    private double lastScanAt;
    private double rateHz;
    private int lastCounter;
    private bool hasAnswered;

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
            double scanBytes = (rateHz < 50 ? 1081 : 541) * (dialect == ColaDialect.ColaA ? 5 : 2) + 150;
            return settings.Address is SerialAddress line
                ? (int)Math.Ceiling(scanBytes * rateHz / (0.8 * line.Baud / 10))
                : 1;
        }
    }

    private double ScanPeriod => EveryNth / rateHz;

    public override void Receive(ReadOnlySpan<byte> bytes, double now)
    {
        while (!HasGivenUp && TryRead(framer, ref bytes, out ReadOnlySpan<byte> frame))
        {
            ColaReader telegram = ColaFramer.Open(frame);
            if (ScanTelegram.Is(telegram))
                TakeScan(telegram, now);
            else if (step is not (Step.WarmUp or Step.Stream) && (telegram.IsError || IsReply(telegram)))
                TakeReply(telegram, now);
        }
    }

    public override void Poll(double now)
    {
        double quiet = now - Math.Max(lastScanAt, stepBegan);
        if (step == Step.Stream && quiet > GiveUpSeconds + ScanPeriod)
            GiveUp(DeviceStatus.Silent, $"No good scan has come for {quiet:0} s.", Paused.Remedy);
        else if (step == Step.Stream && lastScanAt > 0 && quiet > 0.5 + ScanPeriod)
            Monitor.Health = Paused;
        else if (step == Step.WarmUp && now - warmUpBegan > WarmUpSeconds)
            GiveUp(DeviceStatus.Error, $"The scanner was still not measuring after {WarmUpSeconds} s.", WaitOrRestart);
        else if (step == Step.WarmUp && now - stepBegan > StatusEverySeconds)
            Enter(Step.ReadStatus, now);
        else if (step != Step.Stream && now - stepBegan > ReplySeconds + 2 * ScanPeriod)
            MissReply(now);
    }

    public override void Join() => (step, stepBegan, rateHz) = (Step.Stream, double.MaxValue, 50);

    protected override void Start(double now)
    {
        framer.Reset();
        (hasAnswered, lastCounter, lastScanAt, rateHz) = (false, -1, double.NegativeInfinity, 50);
        ReportStarting("Setting the scanner up.");
        Enter(Step.Login, now);
    }

    private void Enter(Step next, double now)
    {
        (step, stepBegan) = (next, now);
        switch (next)
        {
            case Step.Login:
                // SICK's published password for the level "authorised client".
                Ask("sMN SetAccessMode", new(3, 1), new(0xF4724744, 4));
                break;
            case Step.ReadRate:
                Ask("sRN LMPscancfg");
                break;
            case Step.SetRate:
                Ask(
                    "sMN mLMPsetscancfg",
                    new((int)rateHz * 100, 4),
                    new(1, 2),
                    new((int)rateHz * 100, 4),
                    new(FirstAngle, 4),
                    new(LastAngle, 4)
                );
                break;
            case Step.SetContent:
                // The first echo, and none of the optional blocks.
                Ask(
                    "sWN LMDscandatacfg",
                    [new(1, 1), .. Enumerable.Repeat(new ColaArgument(0, 1), 10), new(EveryNth, 2)]
                );
                break;
            case Step.StartMeasuring:
                Ask("sMN LMCstartmeas");
                break;
            case Step.Run:
                warmUpBegan = now;
                Ask("sMN Run");
                break;
            case Step.ReadStatus:
                Ask("sRN STlms");
                break;
            case Step.Subscribe:
                Ask("sEN LMDscandata", new ColaArgument(1, 1));
                break;
        }
    }

    private void Ask(string command, params ReadOnlySpan<ColaArgument> arguments) =>
        ColaFramer.Write(Outgoing, dialect, request = command, arguments);

    private bool IsReply(in ColaReader telegram) =>
        request != ""
        && Ascii.Equals(telegram.Name, request.AsSpan(4))
        && Ascii.Equals(telegram.Verb, request[1] == 'M' ? "sAN" : $"s{request[1]}A");

    /// <summary>Scans need no login, so only a refusal of the rate that was asked for, or of the scans themselves, is fatal.</summary>
    private void TakeReply(ColaReader reply, double now)
    {
        hasAnswered = true;
        string? refusal =
            reply.IsError ? SopasErrors.Describe(reply.U16())
            : step == Step.SetRate && reply.U8() is not 0 and int status ? SopasErrors.DescribeScanConfiguration(status)
            : null;
        if (refusal is not null && step is Step.SetRate or Step.Subscribe)
        {
            GiveUp(
                DeviceStatus.Error,
                $"The scanner refused '{request}': {refusal}.",
                step == Step.SetRate ? "Remove lidar.scanRateHz, or set the rate with SOPAS." : WaitOrRestart
            );
        }
        else if (step == Step.ReadRate)
        {
            double present = refusal is null ? reply.U32() / 100.0 : 0;
            rateHz = settings.ScanRateHz ?? (present > 0 ? present : rateHz);

            // Writing the rate costs half a minute of warming up, even when it does not change.
            Enter(settings.ScanRateHz is null || present == rateHz ? Step.SetContent : Step.SetRate, now);
        }
        else if (step == Step.ReadStatus)
        {
            bool isWarm = refusal is not null || reply.U16() == Measuring;
            if (!isWarm)
                Monitor.Health = new(
                    DeviceStatus.WarmingUp,
                    "The scanner is warming up.",
                    "Wait; this can take two minutes."
                );
            Enter(isWarm ? Step.Subscribe : Step.WarmUp, now);
        }
        else
        {
            Enter(step + 1, now);
        }
    }

    private void MissReply(double now)
    {
        if (now - lastScanAt < 1 + ScanPeriod)
        {
            Enter(Step.Stream, now);
            return;
        }

        string spoken = dialect == ColaDialect.ColaA ? "CoLa-A" : "CoLa-B";
        GiveUp(
            DeviceStatus.Silent,
            $"No answer to '{request}' in {spoken} from {settings.Address}.",
            "The scanner may be starting. If it lasts, check the port and dialect: usually 2111 with colaA, or 2112 with colaB."
        );
        if (!hasAnswered && settings.Dialect is null)
            dialect = dialect == ColaDialect.ColaA ? ColaDialect.ColaB : ColaDialect.ColaA;
    }

    private void TakeScan(ColaReader telegram, double now)
    {
        // A scanner that repeats one scan is as good as silent.
        if (!ScanTelegram.TryDecode(telegram, scan) || scan.Counter == lastCounter)
        {
            Monitor.CountBad();
            return;
        }

        (scan.Time, lastScanAt, lastCounter) = (now, now, scan.Counter);
        Monitor.CountGood();
        Monitor.Health = lag.IsLate(scan.DeviceTime, now, LateSeconds + ScanPeriod)
            ? LagWatch.Late
            : scan.Status switch
            {
                0 => Well,
                DirtWarning => Dusty,
                >= DirtError => Blind,
                _ => Faulty,
            };
        if (Monitor.Health.Status == DeviceStatus.Ok)
            inbox.Put(scan);
    }
}
