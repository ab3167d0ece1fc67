using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

// When a receiver is believed, and what doubt is left when it disagrees with the other sensors.
internal sealed partial class Localizer
{
    /// <summary>Fixes that disagree for this long are reported. A stray one is not worth a warning.</summary>
    private const double GpsWarningSeconds = 2;

    // How long fixes must disagree before they win: long enough to outlast multipath if the wheels carry the pose.
    private const double GpsOverruleSeconds = 10;
    private const double GpsOverruleSecondsUnaided = 1;

    // A jump this small is followed this soon, without a stop. The sigma covers it.
    private const double SmallJumpMetres = 0.3;
    private const double SmallJumpSeconds = 1;

    /// <summary>Where two sources disagree, the sigma puts the other one this many sigmas from the pose.</summary>
    private const double CoveredSigmas = 2.5;

    /// <summary>The least sigma of a pose from fixes that the scans have yet to judge, or dispute.</summary>
    private const double UnconfirmedSigmaMetres = 0.5;

    private readonly GpsAiding gps;
    private readonly FixReview review = new();
    private readonly GivenOffset givenOffset = new();
    private FixJumps jumps;
    private FixOffset offset = new();
    private HeadingCheck headings;

    /// <summary>The datum that <see cref="offset"/> and <see cref="headings"/> speak of.</summary>
    private Datum? checkedDatum;
    private double gpsOverruledAt = double.NegativeInfinity;
    private double carriedAt = double.NegativeInfinity;

    public GpsFix? LastFix => gps.LastFix;

    /// <summary>Whether fixes come, and agree with the pose.</summary>
    public bool HasFixes => double.IsFinite(gps.SigmaAt(filter.Time));

    /// <summary>What the sigma may grow to while fixes alone give the position; zero while they do not.</summary>
    public double SigmaByFixes => HasFixes && !IsMatching ? double.Hypot(gps.AgreedSigma, gps.AgreedSigma / 2) : 0;

    /// <summary>How long a straight drive gives the heading, with the present fixes.</summary>
    public double MetresToFindHeading => GpsAiding.BaselineMetres(gps.LastFix?.Sigma ?? 0);

    /// <summary>Whether the pose rests on fixes, and the scans have yet to judge it or fit better elsewhere.</summary>
    public bool IsUnconfirmed => IsUnderReview && (!review.IsDone || review.Miss is not null);

    /// <summary>Null unless the scans fit better elsewhere. Of several such places, this is from one.</summary>
    public FixMiss? UnconfirmedMiss =>
        IsUnderReview && datum is not null && review.Miss is { } miss ? FixMiss.Of(miss, datum) : null;

    /// <summary>Null unless the fixes have missed the pose for a while.</summary>
    public FixMiss? GpsMiss =>
        datum is not null && gps.DisagreementSeconds > GpsWarningSeconds ? FixMiss.Of(gps.Miss, datum) : null;

    /// <summary>Null unless the fixes have jumped far, and nothing has settled which were right.</summary>
    public FixMiss? GpsJump =>
        datum is not null && jumps.Sum.Length > SmallJumpMetres ? FixMiss.Of(jumps.Sum, datum) : null;

    /// <summary>Null unless the scans have shown the fixes to be shifted or turned.</summary>
    public DatumError? DatumError
    {
        get
        {
            bool isOff = offset.IsTooLarge || offset.Turn is not (null or 0);
            if (!isOff || datum is null || datum != checkedDatum || offset.MeasuredAt is not { } place)
                return null;
            LatLon origin = datum.ToLatLon(place + offset.Shift - place.Rotated(Point2.Polar(1, DatumTurn)));
            double yaw = Angles.Wrap(datum.YawDegrees * Angles.Degree + DatumTurn);
            var better = new Datum(origin.Latitude, origin.Longitude, yaw / Angles.Degree);
            return new DatumError(FixMiss.Of(offset.Shift, datum), DatumTurn, better);
        }
    }

    /// <summary>Null unless the heading of two antennas is wrong, and a turned datum is not known to be why.</summary>
    public HeadingError? HeadingError
    {
        get
        {
            bool isDatumTurned = offset.Turn is not (null or 0);
            double? byScans = isDatumTurned ? null : headings.ScanError;

            // The scans give the better figure.
            if ((byScans ?? headings.MountError) is not { } error)
                return null;
            bool isShownByDriving = headings.MountError is not null || offset.Turn is not null;
            double better = byScans is null ? headings.LikelyAntennaYaw : Angles.Wrap(layout.AntennaYaw + error);
            return new HeadingError(error, better, isShownByDriving);
        }
    }

    /// <summary>Until a drive shows more, a heading that differs from the scans' is put down to the datum.</summary>
    private double DatumTurn => offset.Turn ?? (headings.MountError is null ? headings.ScanError ?? 0 : 0);

    /// <summary>Along a corridor the scans fit whatever RTK says, so they are no answer to it.</summary>
    private bool DoScansOutrankFixes =>
        offset.IsTooLarge || (IsMatching && (!IsRtk || filter.Time - pinnedAt < FreshSeconds));

    private bool IsUnderReview =>
        ScanTracking == Tracking.Searching
        && walls is { Surfaces.IsEmpty: false, Nearness: not null }
        && gps.AgreedAt >= Math.Max(placedAt, scans.FittedAt)
        && double.IsFinite(gps.AgreedAt);

    private bool IsRtk => gps.LastFix is { Sigma: < GpsAiding.RtkSigmaMetres };

    /// <summary>Whether the newest scan fitted, and is recent.</summary>
    private bool HasSighting => scans.Verdict == Verdict.Fits && filter.LastSighting.IsFreshAt(filter.Time);

    private bool IsPinned => HasSighting && filter.LastSighting.PinsPosition;

    /// <summary>The sigma that covers what the fixes say, or may have wrong, beyond their stated error.</summary>
    private double DisagreementSigma()
    {
        double metres = jumps.Sum.Length;
        if (!DoScansOutrankFixes && gps.IsMissingAt(filter.Time))
            metres = Math.Max(metres, gps.Miss.Length);

        bool restsOnScans = IsRtk ? IsPinned : IsMatching;
        bool restsOnFixes = !offset.IsTooLarge && !restsOnScans;
        if (restsOnFixes && offset.MeasuredAt is { } place)
            metres += offset.Shift.Length + Math.Abs(DatumTurn) * place.DistanceTo(filter.Pose.Position);
        if (!IsUnconfirmed)
            return metres / CoveredSigmas;
        return Math.Max((metres + (review.Miss?.Length ?? 0)) / CoveredSigmas, UnconfirmedSigmaMetres);
    }

    private void ReviewFixes()
    {
        if (scans.Tracking == Tracking.Locked)
            review.Settle();
        if (!IsUnderReview || walls is null)
            return;
        double sigma = double.Hypot(Math.Sqrt(filter.PoseCovariance.PositionAxes.Larger), PositionSigmaFloor());
        double yawSigma = filter.HasYaw ? Math.Sqrt(filter.PoseCovariance.Yaw.Yaw) : double.PositiveInfinity;
        review.Add(Cloud, walls, new PoseEstimate(filter.Pose, sigma, yawSigma), filter.Time);
    }

    private void AddFix(GpsFix fix)
    {
        wheels.AddFix(fix);
        if (IsMatching)
            survey?.Add(fix, filter.Pose.ToParent(layout.Antenna));
        if (datum != checkedDatum)
            ForgetChecks();

        if (datum is null)
            gps.Remember(fix);
        else if (hasPosition)
            WeighFix(fix, datum.ToMap(fix.Position));
        else
            PlaceByFix(fix, datum.ToMap(fix.Position));
    }

    private void ForgetChecks()
    {
        checkedDatum = datum;
        offset = new FixOffset();
        headings = new HeadingCheck(filter, layout);
        jumps = new FixJumps(filter, wheels, layout);
    }

    private void WeighFix(GpsFix fix, Point2 antenna)
    {
        if (HasWheels && !wheels.IsSuspect)
            headings.AddFix(antenna, fix.Sigma);
        DropHeadingIfWrong();
        if (wheels.IsCarried)
            carriedAt = filter.Time;

        Point2 miss = antenna - filter.PointBefore(layout.Antenna, layout.GpsLatency);
        CheckOffset(antenna, miss, fix.Sigma);
        CheckJumps(antenna, miss, fix.Sigma);
        if (offset.IsTooLarge || jumps.IsPending)
        {
            gps.Reject(fix, miss);
        }
        else
        {
            // A small offset is taken out, so that the pose does not step where the scans end.
            Point2 correction = offset.Shift;
            if (fix.Sigma >= GpsAiding.RtkSigmaMetres)
                correction = givenOffset.Add(miss, fix.Sigma, filter.Odometry.Position, filter.Time);
            gps.AddFix(fix, antenna - correction, HasWheels);
        }

        // If nothing else vouches for the pose, fixes that disagree win in time.
        double overruleSeconds = HasWheels && !IsLost ? GpsOverruleSeconds : GpsOverruleSecondsUnaided;
        if (!DoScansOutrankFixes && gps.DisagreementSeconds > overruleSeconds)
            Overrule(fix, antenna, miss);
    }

    private void CheckOffset(Point2 antenna, Point2 miss, double sigma)
    {
        // A map that is being built drifts, and the fixes are what holds it.
        bool canMeasure = NewMap is null && HasSighting;
        bool wasUsed = !offset.IsTooLarge;
        offset.Add(antenna - miss, miss, sigma, canMeasure ? filter.LastSighting : null);

        // What the scans leave open has come from these fixes.
        if (wasUsed && offset.IsTooLarge && filter.Time - pinnedAt > FreshSeconds && sigma < GpsAiding.RtkSigmaMetres)
            filter.Inflate(offset.Shift.Length, 0);
    }

    private void CheckJumps(Point2 antenna, Point2 miss, double sigma)
    {
        jumps.Add(antenna, miss - offset.Shift, sigma);
        if (offset.IsTooLarge || IsPinned)
            jumps.Clear();

        bool isSmall = miss.Length < SmallJumpMetres && jumps.PendingSeconds > SmallJumpSeconds;
        bool hasJumpedBack = jumps.IsPending && jumps.Sum == default;
        if (isSmall || hasJumpedBack)
        {
            jumps.Follow(default);
            filter.Inflate(miss.Length, 0);
        }
    }

    /// <summary>Fixes that have left a pose which they gave themselves were wrong then or are wrong now.</summary>
    private void Overrule(GpsFix fix, Point2 antenna, Point2 miss)
    {
        bool gaveThePose = gps.AgreedAt >= placedAt && gps.HasMissedEverSinceAgreeing;
        bool contradictsItself = gaveThePose && HasWheels && carriedAt < gps.AgreedAt;
        bool wasRtk = gps.AgreedSigma < GpsAiding.RtkSigmaMetres;
        bool isRtk = fix.Sigma < GpsAiding.RtkSigmaMetres;
        jumps.Follow(contradictsItself && wasRtk && isRtk ? miss : default);
        if (contradictsItself && !isRtk)
            gps.DoubtBy(miss.Length);

        gpsOverruledAt = filter.Time;
        filter.ForgetYaw();
        scans.Restart(Tracking.Searching);
        PlaceByFix(fix, antenna);
    }

    private void PlaceByFix(GpsFix fix, Point2 antenna)
    {
        gps.ResetPosition(fix, antenna);
        givenOffset.Forget();
        hasPosition = true;
        review.Restart();
    }

    private void AddHeading(double baselineDegrees)
    {
        // The compass runs clockwise, and the antennas' angle counter-clockwise.
        double compassDegrees = baselineDegrees + layout.AntennaYaw / Angles.Degree;
        turns.AddHeading(-compassDegrees * Angles.Degree);
        if (IsMatching)
            survey?.AddHeading(compassDegrees, filter.Pose.Yaw);
        if (datum is null)
            return;

        double yaw = datum.ToYaw(compassDegrees);
        headings.AddHeading(yaw);
        if (!headings.IsWrong)
            gps.AddHeading(yaw, mayOverrule: !IsMatching);
    }

    private void AddCourse(double compassDegrees, double speed)
    {
        wheels.AddGroundSpeed(speed);
        if (datum is null)
            return;

        // As a heading the course is the last resort: scans and wheels both give a better one.
        double yaw = datum.ToYaw(compassDegrees);
        if (!HasWheels && !IsMatching)
            gps.AddCourse(yaw, speed);
        if (HasWheels && !wheels.IsSuspect)
            headings.AddCourse(yaw, speed);
        DropHeadingIfWrong();
    }

    /// <summary>A yaw that came from antennas at a wrong angle is found anew, as with one antenna.</summary>
    private void DropHeadingIfWrong()
    {
        if (headings.MountError is null || !gps.HasGivenYaw)
            return;
        gps.DisownYaw();
        if (IsMatching || headings.ScanError is not null)
            return;
        filter.ForgetYaw();
        filter.Inflate(gps.Miss.Length + layout.Antenna.Length, 0);
        jumps.Retract();
    }
}
