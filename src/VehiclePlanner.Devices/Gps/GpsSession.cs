using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Devices;

/// <summary>The <c>gps</c> section.</summary>
/// <param name="Address">The receiver's serial line.</param>
/// <param name="Antenna">In the vehicle's frame.</param>
/// <param name="Latency">How old a fix is when it arrives, in seconds.</param>
internal sealed record GpsSettings(SerialAddress Address, Point2 Antenna, double Latency = 0)
{
    public static GpsSettings Read(Field section, string configPath) =>
        new(
            SerialAddress.Read(section, configPath, 19_200),
            section.Optional("mount") is { } mount
                ? new(mount.Optional("x")?.Number(-10, 10) ?? 0, mount.Optional("y")?.Number(-10, 10) ?? 0)
                : default,
            (section.Optional("latencyMs")?.Number(0, 1000) ?? 0) / 1000
        );
}

/// <summary>Listens to an NMEA receiver, and passes on one position an epoch, with its error.</summary>
internal sealed class GpsSession(GpsSettings settings, SensorInbox inbox, DeviceMonitor monitor)
    : DeviceSession(monitor)
{
    private const double FreshSeconds = 2.5;
    private const double GiveUpSeconds = 5;
    private const double LeastSigma = 0.01;

    // On a slow line, a receiver's list of satellites can hold up the next fix by a second.
    private const double LateSeconds = 1.5;
    private const string SeekSky = "Give the antenna a clear view of the sky.";

    private static readonly DeviceHealth Well = new(DeviceStatus.Ok, "Receiving.");
    private static readonly DeviceHealth Searching = new(DeviceStatus.NoFix, "The receiver has no fix.", SeekSky);
    private static readonly DeviceHealth Guessing = new(
        DeviceStatus.NoFix,
        "The receiver's position is reckoned, simulated or typed in, not measured.",
        SeekSky
    );
    private static readonly DeviceHealth Positionless = new(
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
            (lastSentenceAt, bytesSinceSentence) = (now, 0);
            Take(NmeaDecoder.Decode(frame), now);
        }

        // Of several fixes in one read, only the last is the present one.
        if (newestFix is not null)
            inbox.Put(new Sample(now) { Fix = newestFix });
        newestFix = null;
    }

    public override void Poll(double now)
    {
        const int lineEnds = 16;
        double quiet = now - lastSentenceAt;
        if (quiet > FreshSeconds)
        {
            Monitor.Health =
                bytesSinceSentence > lineEnds
                    ? new(
                        DeviceStatus.Error,
                        $"Bytes come from {settings.Address}, but they are not NMEA sentences.",
                        $"Check gps.baud, now {settings.Address.Baud}; receivers often use 4800, 9600, 19200 or 115200."
                    )
                    : new(
                        DeviceStatus.Silent,
                        $"Nothing comes from {settings.Address}.",
                        "Check the receiver's power and cable."
                    );

            // An unplugged USB adapter can leave a port that is open and for ever silent.
            if (quiet > GiveUpSeconds)
                GiveUp(Monitor.Health.Status, Monitor.Health.Message, Monitor.Health.Remedy);
        }
        else if (lastSentenceAt - lastPositionAt > FreshSeconds)
        {
            Monitor.Health = Positionless;
        }
    }

    protected override void Start(double now)
    {
        framer.Reset();
        (lastSentenceAt, lastPositionAt, bytesSinceSentence, lastUtc) = (now, now, 0, "");
        lastDetailedAt = lastAccuracyAt = double.NegativeInfinity;
        ReportStarting("Waiting for the receiver's first position.");
    }

    /// <summary>Without GST, a rule of thumb.</summary>
    private static double SigmaOf(FixSentence fix) =>
        Math.Max(fix.Hdop ?? 2, 0.5)
        * fix.Quality switch
        {
            4 => 0.02,
            5 => 0.5,
            2 => 1,
            9 => 2,
            _ => 3,
        };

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
            case HeadingSentence heading when Monitor.Health != LagWatch.Late && Monitor.Health != Positionless:
                inbox.Put(new Sample(now) { HeadingDegrees = heading.Degrees });
                break;
            case CourseSentence course when Monitor.Health == Well:
                inbox.Put(new Sample(now) { Course = (course.Degrees, course.Speed) });
                break;
            case AccuracySentence accuracy:
                (reportedSigma, lastAccuracyAt) = (accuracy.Sigma, now);
                break;
        }
    }

    private void TakePosition(FixSentence? fix, bool isDetailed, double now)
    {
        if (fix is { IsMeasured: true, Course: { } course } && Monitor.Health != LagWatch.Late)
            inbox.Put(new Sample(now) { Course = course });

        // RMC repeats GGA with less detail, and several talkers may repeat one epoch.
        lastDetailedAt = isDetailed ? now : lastDetailedAt;
        if ((!isDetailed && now - lastDetailedAt < FreshSeconds) || (fix is { Utc.Length: > 0 } && fix.Utc == lastUtc))
            return;
        (lastPositionAt, lastUtc) = (now, fix?.Utc ?? "");
        Monitor.Health =
            fix is null ? Searching
            : !fix.IsMeasured ? Guessing
            : fix.SecondOfDay is { } second && lag.IsLate(second, now, LateSeconds) ? LagWatch.Late
            : Well;
        if (fix is null || Monitor.Health != Well)
            return;

        // GST follows its epoch's position, so after a change of quality the last one is out of date.
        double sigma =
            now - lastAccuracyAt < FreshSeconds && fix.Quality == lastQuality
                ? Math.Max(reportedSigma, LeastSigma)
                : SigmaOf(fix);
        lastQuality = fix.Quality;
        newestFix = new(fix.Position, fix.Quality, fix.Satellites, sigma);
    }
}
