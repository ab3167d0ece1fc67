using VehiclePlanner.Core;

namespace VehiclePlanner.Devices;

/// <summary>Listens to an NMEA receiver, and passes on one position an epoch, with its error.</summary>
internal sealed class GpsSession(GpsSettings settings, SensorInbox inbox, DeviceMonitor monitor)
    : DeviceSession(monitor)
{
    private const double FreshSeconds = 2.5;
    private const double GiveUpSeconds = 5;
    private const double MinSigmaMetres = 0.01;
    private const double MinHdop = 0.5;
    private const double AssumedHdop = 2;

    // On a slow line, a receiver's list of satellites can hold up the next fix by a second.
    private const double LateSeconds = 1.5;

    // So many bytes after the last sentence may be no more than its line end.
    private const int MaxLineEndBytes = 16;
    private const string SeekSky = "Give the antenna a clear view of the sky.";
    private const string CheckTcpOutput = "Check gps.port, and that the receiver is set to send NMEA on it.";

    private static readonly DeviceHealth Healthy = new(DeviceStatus.Ok, "Receiving.");
    private static readonly DeviceHealth NoFix = new(DeviceStatus.NoFix, "The receiver has no fix.", SeekSky);
    private static readonly DeviceHealth NotMeasured = new(
        DeviceStatus.NoFix,
        "The receiver's position is reckoned, simulated or typed in, not measured.",
        SeekSky
    );
    private static readonly DeviceHealth NoPositions = new(
        DeviceStatus.NoFix,
        "The receiver sends no new position.",
        "Switch on its GGA or RMC sentences."
    );

    private readonly NmeaFramer framer = new();
    private readonly LagWatch lag = new();
    private double lastSentenceAt;
    private double lastPositionAt;
    private double lastDetailedAt;
    private double lastAccuracyAt;
    private double reportedSigma;
    private long bytesSinceSentence;
    private string lastUtc = "";
    private int lastQuality;
    private GpsFix? newestFix;

    public override void Receive(ReadOnlySpan<byte> bytes, double now)
    {
        bytesSinceSentence += bytes.Length;
        while (TryRead(framer, ref bytes, out ReadOnlySpan<byte> frame))
        {
            lastSentenceAt = now;
            bytesSinceSentence = 0;
            Take(NmeaDecoder.Decode(frame), now);
        }

        // Of several fixes in one read, only the last is the present one.
        if (newestFix is not null)
            inbox.Put(new Sample(now) { Fix = newestFix });
        newestFix = null;
    }

    public override void Poll(double now)
    {
        double quietSeconds = now - lastSentenceAt;

        // An unplugged USB adapter or network cable can leave a port that is open and for ever silent.
        if (quietSeconds > GiveUpSeconds)
            GiveUp(WhyNoSentences());
        else if (quietSeconds > FreshSeconds)
            Monitor.Health = WhyNoSentences();
        else if (lastSentenceAt - lastPositionAt > FreshSeconds)
            Monitor.Health = NoPositions;
    }

    protected override void Start(double now)
    {
        framer.Reset();
        lastSentenceAt = now;
        lastPositionAt = now;
        lastDetailedAt = double.NegativeInfinity;
        lastAccuracyAt = double.NegativeInfinity;
        bytesSinceSentence = 0;
        lastUtc = "";
        ReportStarting("Waiting for the receiver's first position.");
    }

    /// <summary>A rule of thumb, for a receiver that sends no GST.</summary>
    private static double EstimateSigma(FixSentence fix)
    {
        double metresPerHdop = fix.Quality switch
        {
            FixQuality.RtkFixed => 0.02,
            FixQuality.RtkFloat => 0.5,
            FixQuality.Differential => 1,
            FixQuality.Sbas => 2,
            _ => 3,
        };
        return Math.Max(fix.Hdop ?? AssumedHdop, MinHdop) * metresPerHdop;
    }

    private DeviceHealth WhyNoSentences()
    {
        var line = settings.Address as SerialAddress;
        if (bytesSinceSentence > MaxLineEndBytes)
        {
            return new DeviceHealth(
                DeviceStatus.Error,
                $"Bytes come from {settings.Address}, but they are not NMEA sentences.",
                line is null
                    ? CheckTcpOutput
                    : $"Check gps.baud, now {line.Baud}; receivers often use 4800, 9600, 19200 or 115200."
            );
        }

        return new DeviceHealth(
            DeviceStatus.Silent,
            $"Nothing comes from {settings.Address}.",
            line is null ? CheckTcpOutput : "Check the receiver's power and cable."
        );
    }

    private void Take(NmeaSentence sentence, double now)
    {
        if (sentence is MalformedSentence)
            Monitor.CountBad();
        else
            Monitor.CountGood();
        switch (sentence)
        {
            case FixSentence or NoFixSentence:
                TakePosition(sentence as FixSentence, isDetailed: sentence.Type != "RMC", now);
                break;
            case HeadingSentence heading when Monitor.Health != LagWatch.Late && Monitor.Health != NoPositions:
                inbox.Put(new Sample(now) { HeadingDegrees = heading.Degrees });
                break;
            case CourseSentence course when Monitor.Health == Healthy:
                inbox.Put(new Sample(now) { Course = (course.Degrees, course.Speed) });
                break;
            case AccuracySentence accuracy:
                reportedSigma = accuracy.Sigma;
                lastAccuracyAt = now;
                break;
        }
    }

    /// <param name="fix">Null if the receiver says that it has none.</param>
    /// <param name="isDetailed">False for RMC, which repeats GGA with less detail.</param>
    /// <param name="now">The arrival.</param>
    private void TakePosition(FixSentence? fix, bool isDetailed, double now)
    {
        if (fix is { IsMeasured: true, Course: { } course } && Monitor.Health != LagWatch.Late)
            inbox.Put(new Sample(now) { Course = course });

        if (isDetailed)
            lastDetailedAt = now;
        else if (now - lastDetailedAt < FreshSeconds)
            return;

        // Several talkers may repeat one epoch.
        string utc = fix?.Utc ?? "";
        if (utc != "" && utc == lastUtc)
            return;
        lastPositionAt = now;
        lastUtc = utc;

        if (fix is null)
            Monitor.Health = NoFix;
        else if (!fix.IsMeasured)
            Monitor.Health = NotMeasured;
        else
            TakeMeasuredFix(fix, now);
    }

    private void TakeMeasuredFix(FixSentence fix, double now)
    {
        if (fix.SecondOfDay is { } second && lag.IsLate(second, now, LateSeconds))
        {
            Monitor.Health = LagWatch.Late;
            return;
        }

        // GST follows its epoch's position, so after a change of quality the last one is out of date.
        bool hasReportedSigma = now - lastAccuracyAt < FreshSeconds && fix.Quality == lastQuality;
        double sigma = hasReportedSigma ? Math.Max(reportedSigma, MinSigmaMetres) : EstimateSigma(fix);
        Monitor.Health = Healthy;
        lastQuality = fix.Quality;
        newestFix = new GpsFix(fix.Position, fix.Quality, fix.Satellites, sigma);
    }
}
