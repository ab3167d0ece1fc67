using VehiclePlanner.Maps;

namespace VehiclePlanner.Localization;

/// <summary>
/// Feeds the gyro and the wheels' turn rate to the filter, and notices wheels that turn a vehicle which does not
/// follow, as against a wall.
/// </summary>
internal sealed class TurnAiding(PoseFilter filter, Footprint body)
{
    /// <summary>A gyro whose reading has not changed for this long may have hung, and is no witness.</summary>
    private const double GyroFreshSeconds = 0.15;

    // The wheels' rate is left out if it is farther from the gyro's than skidding and timing explain.
    private const double MaxRateErrorShare = 0.6;
    private const double MaxRateErrorRadiansPerSecond = 0.05;

    // A leg is judged once it has this turn and time. A slower turn than that may be uneven tyres.
    private const double MinLegRadians = 0.1;
    private const double MinLegSeconds = 0.2;
    private const double MaxLegSeconds = 0.7;

    /// <summary>A body with a larger turning radius creeps round more slowly, and gets longer in proportion.</summary>
    private const double UsualTurningRadiusMetres = 0.6;

    /// <summary>A skid-steer vehicle loses much of every turn, so only this little counts as none.</summary>
    private const double MinTurnShare = 0.2;

    private const double MemorySeconds = 1;

    private readonly double maxLegSeconds = MaxLegSeconds * SlownessOf(body);
    private readonly SlipRun run = new(MemorySeconds * SlownessOf(body));
    private double wheelRate;
    private double wheelsAt;
    private double claimedYaw;
    private double gyroRate;
    private double gyroAt;
    private double gyroChangedAt = double.NegativeInfinity;
    private double gyroYaw;
    private LegStart start;

    private enum Witness
    {
        None,
        Gyro,
        Scans,
        Antennas,
    }

    public bool IsSuspect => run.IsSuspectAt(filter.Time);

    public bool IsSlipping => run.IsSlippingAt(filter.Time);

    private bool HasGyro => filter.Time - gyroChangedAt < GyroFreshSeconds;

    public void AddWheels(double rate, double sigma)
    {
        claimedYaw = ClaimedYaw();
        wheelRate = rate;
        wheelsAt = filter.Time;

        if (HasGyro)
        {
            double error = rate / filter.WheelScale.TurnRate - (gyroRate - filter.GyroBias);
            if (Math.Abs(error) < MaxRateErrorRadiansPerSecond + MaxRateErrorShare * Math.Abs(rate))
                filter.ObserveWheelTurnRate(rate, sigma);
        }
        else if (run.IsSuspectAt(filter.Time))
        {
            filter.ObserveWheelTurnRate(rate * run.Share, sigma + Math.Abs(rate));
        }
        else
        {
            filter.ObserveWheelTurnRate(rate, sigma);
        }
    }

    public void AddGyro(double rate)
    {
        filter.ObserveGyro(rate);
        if (HasGyro)
            gyroYaw += (rate - filter.GyroBias) * (filter.Time - gyroAt);
        if (rate != gyroRate)
            gyroChangedAt = filter.Time;
        gyroRate = rate;
        gyroAt = filter.Time;
        if (HasGyro)
            Judge(Witness.Gyro, gyroYaw);
    }

    public void AddSighting(in Sighting sighting)
    {
        if (!HasGyro)
            Judge(Witness.Scans, sighting.Pose.Yaw);
    }

    /// <summary>The yaw by two antennas, in any frame.</summary>
    public void AddHeading(double yaw)
    {
        if (!HasGyro && !filter.LastSighting.IsFreshAt(filter.Time))
            Judge(Witness.Antennas, yaw);
    }

    private static double SlownessOf(Footprint body) => Math.Max(body.TurningRadius / UsualTurningRadiusMetres, 1);

    /// <summary>Wheels that have fallen silent claim nothing.</summary>
    private double ClaimedYaw() => claimedYaw + wheelRate * Math.Min(filter.Time - wheelsAt, MinLegSeconds);

    private void Judge(Witness witness, double yaw)
    {
        double seconds = filter.Time - start.Time;
        double claimed = ClaimedYaw() - start.ClaimedYaw;
        bool isComparable = witness == start.Witness && seconds <= maxLegSeconds;
        if (isComparable)
        {
            if (seconds < MinLegSeconds || Math.Abs(claimed) < MinLegRadians)
                return;
            double share = Angles.Wrap(yaw - start.Yaw) / claimed;
            if (share < MinTurnShare)
                NoteBadLeg(witness, share, claimed, seconds);
            else
                run.End();
        }

        start = new LegStart(witness, filter.Time, ClaimedYaw(), yaw);
    }

    private void NoteBadLeg(Witness witness, double share, double claimed, double seconds)
    {
        // Without a gyro, the filter has turned with the wheels.
        if (witness == Witness.Antennas && !run.IsSuspectAt(filter.Time))
            filter.Inflate(0, claimed);
        run.AddBadLeg(share, seconds, filter.Time);
    }

    private readonly record struct LegStart(Witness Witness, double Time, double ClaimedYaw, double Yaw);
}
