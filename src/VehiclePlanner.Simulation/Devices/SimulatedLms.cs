using VehiclePlanner.Maps;

namespace VehiclePlanner.Simulation;

/// <summary>An LMS111. It answers in the dialect that it is addressed in.</summary>
internal sealed class SimulatedLms(Optics optics, bool upsideDown, SeededRandom random) : SimulatedDevice
{
    private const double RangeSigmaMetres = 0.012;
    private const double AngleUnitsPerDegree = 10_000;
    private const double AheadDegrees = 90;

    // Readings under the least range are codes, of which zero says that no echo came.
    private const int MinRangeMillimetres = 22;
    private const int NoEcho = 0;

    // The level of an authorized client, and the hash of its factory password.
    private const int ClientLevel = 3;
    private const long ClientPasswordHash = 0xF4724744;

    // Error codes.
    private const int NeedsLogin = 1;
    private const int UnknownRequest = 2;
    private const int TooFewBytes = 8;
    private const int WriteRefused = 10;

    // What setting the rate answers.
    private const int RateAccepted = 0;
    private const int BadFrequency = 1;
    private const int BadResolution = 2;

    // What STlms says.
    private const int WarmingUpStatus = 5;
    private const int MeasuringStatus = 7;

    private readonly List<byte> received = [];
    private readonly LmsTelegram telegram = new();
    private bool isLoggedIn;
    private bool isStreaming;
    private int everyNth = 1;
    private int scanCounter;
    private double nextScanAt;
    private double measuringFrom;
    private int[] lastMillimetres = [];
    private Point2[] directions = [];

    /// <summary>In 1/100 Hz, which is also the step in 1/10000°.</summary>
    public int Rate { get; set; } = 5000;

    /// <summary>How long a change of rate takes. A real scanner needs 30 s or more.</summary>
    public double WarmUpSeconds { get; set; } = 1;

    /// <summary>What lies over its window; null for nothing.</summary>
    public ScannerCover? Cover { get; set; }

    /// <summary>The status in each scan: 0 is well, 1 a fault, 2 a dirty window and 4 a blind one.</summary>
    public int ScanStatus { get; set; }

    private double PeriodSeconds => 100.0 / Rate;

    public override void Connect()
    {
        received.Clear();
        isLoggedIn = false;
        isStreaming = false;
    }

    public override void Receive(ReadOnlySpan<byte> bytes, double now)
    {
        received.AddRange(bytes);
        while (LmsRequest.Take(received) is { } request)
        {
            telegram.IsBinary = request.IsBinary;
            Answer(request, now).Send(Outgoing);
        }
    }

    public override void Advance(double now)
    {
        if (!TryStartPeriod(ref nextScanAt, PeriodSeconds, now))
            return;
        scanCounter++;
        if (scanCounter % everyNth != 0 || !isStreaming || now < measuringFrom)
            return;

        int[] millimetres = Sweep();
        if (!IsFrozen)
            lastMillimetres = millimetres;

        // The scanner's clock wraps round.
        uint microseconds = (uint)(long)(now * 1e6);
        telegram.Scan(scanCounter, microseconds, Rate, lastMillimetres, ScanStatus).Send(Outgoing);
    }

    private int[] Sweep()
    {
        int[] millimetres = new int[(LmsTelegram.LastAngle - LmsTelegram.FirstAngle) / Rate + 1];
        if (directions.Length != millimetres.Length)
            directions = [.. Enumerable.Range(0, millimetres.Length).Select(beam => Point2.Polar(1, BearingOf(beam)))];
        double turnsPerBeam = Rate / AngleUnitsPerDegree / 360;
        for (int beam = 0; beam < millimetres.Length; beam++)
        {
            // The mirror takes a whole period for 360°, and the vehicle moves meanwhile. The last beam is fired now.
            double firedAt = (beam + 1 - millimetres.Length) * turnsPerBeam * PeriodSeconds;
            if (Cover is { } cover && cover.Hides(BearingOf(beam)))
                millimetres[beam] = ToCoveredReading(cover.Millimetres);
            else
                millimetres[beam] = ToReading(optics.Range(directions[beam], firedAt));
        }

        return millimetres;
    }

    /// <summary>Counter-clockwise from the scanner's forward direction, as seen from above.</summary>
    private double BearingOf(int beam)
    {
        double degrees = (LmsTelegram.FirstAngle + beam * Rate) / AngleUnitsPerDegree;
        double fromAhead = (degrees - AheadDegrees) * Angles.Degree;
        return upsideDown ? -fromAhead : fromAhead;
    }

    private int ToCoveredReading(int millimetres)
    {
        bool isCode = millimetres < MinRangeMillimetres;
        return isCode ? millimetres : ToReading(millimetres / 1000.0);
    }

    private int ToReading(double range)
    {
        if (!double.IsFinite(range))
            return NoEcho;
        double measured = range + random.Gaussian(RangeSigmaMetres);
        return (int)Math.Max(Math.Round(1000 * measured), MinRangeMillimetres);
    }

    private LmsTelegram Answer(LmsRequest request, double now)
    {
        string name = request.Name;
        bool isMeasuring = now >= measuringFrom;
        return (request.Verb, name) switch
        {
            ("sMN", "mLMPsetscancfg" or "LMCstartmeas" or "LMCstopmeas") when !isLoggedIn => telegram.Error(NeedsLogin),
            ("sWN", _) when !isLoggedIn => telegram.Error(WriteRefused),
            ("sMN", "SetAccessMode") => LogIn(request),
            ("sMN", "Run") => LogOut(),
            ("sMN", "mLMPsetscancfg") => SetRate(request, now),
            ("sMN", "LMCstartmeas" or "LMCstopmeas") => telegram.Begin("sAN", name).U8(0),
            ("sWN", "LMDscandatacfg") => SetContent(request),
            ("sEN", "LMDscandata") => SetStreaming(request),
            ("sRN", "LMPscancfg") => AppendSector(telegram.Begin("sRA", name).U32(Rate)),
            ("sRN", "LMPoutputRange") => AppendSector(telegram.Begin("sRA", name)),
            ("sRN", "STlms") => Status(isMeasuring),
            ("sRN", "SCdevicestate") => telegram.Begin("sRA", name).U8(isMeasuring ? 1 : 0),
            (_, "SetAccessMode" or "mLMPsetscancfg" or "LMDscandatacfg") => telegram.Error(TooFewBytes),
            _ => telegram.Error(UnknownRequest),
        };
    }

    private LmsTelegram LogIn(LmsRequest request)
    {
        if (request.Numbers(1, 4) is not [long level, long hash])
            return telegram.Error(TooFewBytes);
        isLoggedIn = level == ClientLevel && hash == ClientPasswordHash;
        return telegram.Begin("sAN", request.Name).U8(isLoggedIn ? 1 : 0);
    }

    private LmsTelegram LogOut()
    {
        isLoggedIn = false;
        return telegram.Begin("sAN", "Run").U8(1);
    }

    private LmsTelegram SetRate(LmsRequest request, double now)
    {
        if (request.Numbers(4, 2, 4, 4, 4) is not [long rate, _, long step, _, _])
            return telegram.Error(TooFewBytes);
        int status = rate switch
        {
            not (2500 or 5000) => BadFrequency,
            _ when step != rate => BadResolution,
            _ => RateAccepted,
        };
        if (status == RateAccepted)
        {
            Rate = (int)rate;
            measuringFrom = now + WarmUpSeconds;
        }

        return AppendSector(telegram.Begin("sAN", request.Name).U8(status).U32(Rate));
    }

    /// <summary>Of all that a scan may hold, only the last setting is heeded: which scans are sent.</summary>
    private LmsTelegram SetContent(LmsRequest request)
    {
        if (request.Numbers(1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2) is not [.., long nth] || nth <= 0)
            return telegram.Error(TooFewBytes);
        everyNth = (int)nth;
        return telegram.Begin("sWA", request.Name);
    }

    private LmsTelegram SetStreaming(LmsRequest request)
    {
        if (request.Numbers(1) is not [long wanted])
            return telegram.Error(TooFewBytes);
        isStreaming = wanted == 1;
        return telegram.Begin("sEA", request.Name).U8(isStreaming ? 1 : 0);
    }

    private LmsTelegram Status(bool isMeasuring)
    {
        telegram.Begin("sRA", "STlms").U16(isMeasuring ? MeasuringStatus : WarmingUpStatus).U8(0);

        // The time and the date, each after its length, and then three lamps.
        telegram.U16(8).Letters("00:00:00").U16(10).Letters("01.01.1970");
        return telegram.U16(0).U16(0).U16(0);
    }

    /// <summary>The one sector that it scans: its step and its ends.</summary>
    private LmsTelegram AppendSector(LmsTelegram reply) =>
        reply.U16(1).U32(Rate).U32(LmsTelegram.FirstAngle).U32(LmsTelegram.LastAngle);
}
