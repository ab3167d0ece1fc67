using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>
/// Feeds the wheels' speed to the filter, for as long as the vehicle makes the way that they claim. That is judged leg
/// by leg by the best witness there is: scans, or else RTK fixes, or else the receiver's speed over ground.
/// </summary>
internal sealed class WheelAiding(PoseFilter filter, SensorLayout layout)
{
    // A leg is judged once it is long against its witness's noise, and given up if that takes too long.
    private const double MinLegMetres = 0.1;
    private const double MinLegSeconds = 0.19;
    private const double MaxLegSeconds = 2.5;

    /// <summary>The missing way must pass this many of a fix's sigmas: three of two fixes' difference.</summary>
    private const double MinMissingSigmas = 4.5;

    // A leg is bad below a share of the claim. Wheels that are badly calibrated lose the same share all the time, so
    // once the usual share is known, the limit goes by that.
    private const double MinShare = 0.35;
    private const double MinShareOfUsual = 0.6;
    private const double UsualKnownAfterMetres = 0.5;
    private const double UsualAveragingMetres = 20;

    // A receiver's speed is smoothed, and often reads zero at a crawl. So it counts only above a speed, and slowly.
    private const double MinGroundSpeedMetresPerSecond = 0.4;
    private const double GroundSpeedWeight = 0.7;
    private const double GroundSpeedFreshSeconds = 1.2;

    /// <summary>The wheels and the receiver agree on the speed if they are this near.</summary>
    private const double GroundSpeedToleranceMetresPerSecond = 0.15;

    private const double StandstillMetresPerSecond = 0.01;

    /// <summary>Wheels that have stood for this long are believed again.</summary>
    private const double StandstillSeconds = 0.5;

    private readonly SlipRun run = new(MaxLegSeconds);
    private Twist wheels;
    private double rolledAt = double.NegativeInfinity;

    /// <summary>Where the wheels' speed and the filter's turn rate lead, in a frame of its own.</summary>
    private Pose2 track;
    private LegStart scanStart = LegStart.None;
    private LegStart fixStart = LegStart.None;
    private Datum? plane;
    private double scansWitnessedAt = double.NegativeInfinity;
    private double fixesWitnessedAt = double.NegativeInfinity;
    private double groundSpeed;
    private double groundSpeedAt = double.NegativeInfinity;
    private double usualShare = 1;
    private double usualMetres;

    // The speed's scale after the last good leg, and after the one before, which no slip can have reached.
    private double newerScale = 1;
    private double soundScale = 1;

    /// <summary>When the wheels last reported.</summary>
    public double HeardAt { get; private set; } = double.NegativeInfinity;

    public bool IsSuspect => run.IsSuspectAt(filter.Time);

    public bool IsSlipping => run.IsSlippingAt(filter.Time);

    public bool IsWitnessed => DoScansWitness || filter.Time - fixesWitnessedAt < GroundSpeedFreshSeconds;

    public bool IsStanding => filter.Time - rolledAt > StandstillSeconds;

    /// <summary>Whether the receiver's speed shows that the wheels grip.</summary>
    public bool IsSpeedConfirmed =>
        HasGroundSpeed && Math.Abs(groundSpeed - ClaimedSpeed) < GroundSpeedToleranceMetresPerSecond;

    /// <summary>Whether the receiver moves faster than the wheels, as on a trailer or in a slide.</summary>
    public bool IsCarried => HasGroundSpeed && groundSpeed - ClaimedSpeed > GroundSpeedToleranceMetresPerSecond;

    private bool HasGroundSpeed => filter.Time - groundSpeedAt < GroundSpeedFreshSeconds;

    /// <summary>Of the antenna.</summary>
    private double ClaimedSpeed =>
        double.Hypot(
            wheels.Speed * usualShare - filter.Twist.TurnRate * layout.Antenna.Y,
            filter.Twist.TurnRate * layout.Antenna.X
        );

    private double MinGoodShare =>
        usualMetres < UsualKnownAfterMetres ? MinShare : Math.Max(MinShare, MinShareOfUsual * Math.Min(usualShare, 1));

    private bool DoScansWitness => filter.Time - scansWitnessedAt < StandstillSeconds;

    public void Add(Twist reported)
    {
        track = TrackNow();
        wheels = reported;
        HeardAt = filter.Time;
        if (Math.Abs(wheels.Speed) + Math.Abs(wheels.TurnRate) > StandstillMetresPerSecond)
            rolledAt = filter.Time;
        if (IsStanding)
            run.End();

        double sigma = NoiseModel.WheelSpeedSigma(wheels);
        if (IsSuspect)
            filter.ObserveWheelSpeed(wheels.Speed * run.Share, sigma + Math.Abs(wheels.Speed));
        else
            filter.ObserveWheelSpeed(wheels.Speed, sigma);
    }

    public void AddSighting(in Sighting sighting)
    {
        if (!sighting.PinsWayAhead)
            return;
        scansWitnessedAt = filter.Time;
        if (CanGoOn(scanStart))
        {
            Point2 claimed = scanStart.Track.ToLocal(TrackNow().Position);
            Point2 made = scanStart.Seen.ToLocal(sighting.Pose.Position);

            // Most of a match's error is the map's, and so the same at both ends.
            if (!TryJudge(scanStart, claimed.Length, made.Dot(claimed) / claimed.Length, sighting.SigmaAhead))
                return;
        }

        scanStart = new LegStart(filter.Time, TrackNow(), sighting.Pose);
    }

    /// <summary>Only lengths are compared, so neither the datum nor the heading need be right.</summary>
    public void AddFix(GpsFix fix)
    {
        if (fix.Sigma >= GpsAiding.RtkSigmaMetres)
            return;
        plane ??= new Datum(fix.Position.Latitude, fix.Position.Longitude, 0);
        Point2 antenna = plane.ToMap(fix.Position);
        fixesWitnessedAt = filter.Time;
        if (CanGoOn(fixStart) && !DoScansWitness)
        {
            Pose2 now = TrackNow();
            double claimed = fixStart.Track.Position.DistanceTo(now.Position);
            double ofAntenna = fixStart.Track.ToParent(layout.Antenna).DistanceTo(now.ToParent(layout.Antenna));
            double made = claimed - ofAntenna + fixStart.Seen.Position.DistanceTo(antenna);

            // Then it is the fixes that have jumped or hung.
            bool isFixAtFault =
                made < MinGoodShare * claimed && IsSpeedConfirmed && groundSpeed > MinGroundSpeedMetresPerSecond;
            if (!isFixAtFault && !TryJudge(fixStart, claimed, made, MinMissingSigmas * fix.Sigma))
                return;
        }

        fixStart = new LegStart(filter.Time, TrackNow(), new Pose2(antenna, 0));
    }

    public void AddGroundSpeed(double speed)
    {
        double seconds = Math.Min(filter.Time - groundSpeedAt, GroundSpeedFreshSeconds);
        groundSpeed = speed;
        groundSpeedAt = filter.Time;

        bool hasWheels = filter.Time - HeardAt < StandstillSeconds;
        double claimed = Math.Abs(wheels.Speed);
        if (IsWitnessed || !hasWheels || claimed < MinGroundSpeedMetresPerSecond || seconds == 0)
            return;
        double share = speed / claimed;
        if (share < MinGoodShare)
            NoteBadLeg(share, claimed * seconds, GroundSpeedWeight * seconds);
        else
            NoteGoodLeg(share, claimed * seconds);
    }

    /// <summary>Wheels that have fallen silent claim nothing.</summary>
    private Pose2 TrackNow()
    {
        double seconds = Math.Min(filter.Time - HeardAt, MinLegSeconds);
        return track.Advanced(wheels.Speed * seconds, filter.Twist.TurnRate * seconds);
    }

    private bool CanGoOn(in LegStart start) => !IsStanding && filter.Time - start.Time < MaxLegSeconds;

    /// <returns>False if the leg must be longer to tell.</returns>
    private bool TryJudge(in LegStart start, double claimed, double made, double noise)
    {
        double seconds = filter.Time - start.Time;
        if (seconds < MinLegSeconds || claimed < Math.Max(MinLegMetres, 2 * noise))
            return false;

        double share = made / claimed;
        if (share >= MinGoodShare)
            NoteGoodLeg(share, claimed);
        else if (claimed - made > noise)
            NoteBadLeg(share, claimed, seconds);
        else
            return false;
        return true;
    }

    private void NoteGoodLeg(double share, double metres)
    {
        run.End();
        usualMetres = Math.Min(usualMetres + metres, UsualAveragingMetres);
        usualShare += (Math.Min(share, 1 / MinShareOfUsual) - usualShare) * Math.Min(metres / usualMetres, 1);
        soundScale = newerScale;
        newerScale = filter.WheelScale.Speed;
    }

    private void NoteBadLeg(double share, double metres, double seconds)
    {
        bool isFirst = !IsSuspect;
        run.AddBadLeg(share, seconds, filter.Time);
        if (!isFirst)
            return;

        // The filter has gone with the wheels so far, and has put some of the slip down to their scale.
        // Scans have held the position in place meanwhile, whereas fixes have been refused as outliers.
        double lost = (1 - run.Share) * metres;
        double error = DoScansWitness ? filter.Pose.Position.DistanceTo(filter.LastSighting.Pose.Position) : lost;
        filter.DoubtWheels(error, soundScale);
        newerScale = soundScale;
    }

    /// <summary>Where a leg began, by the wheels and by its witness.</summary>
    private readonly record struct LegStart(double Time, Pose2 Track, Pose2 Seen)
    {
        public static readonly LegStart None = new(double.NegativeInfinity, default, default);
    }
}
