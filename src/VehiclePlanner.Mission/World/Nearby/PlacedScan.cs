using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Mission;

/// <summary>A copy of a scan, and where in the odometry frame it was taken.</summary>
internal sealed class PlacedScan(LidarMount mount)
{
    private Point2 intoScanner;
    private Twist motion;

    public LaserScan Scan { get; } = new();

    /// <summary>At the end of the sweep.</summary>
    public Pose2 Scanner { get; private set; }

    private double SecondsPerBeam => Scan.RateHz > 0 ? Math.Abs(Scan.Step) / Math.Tau / Scan.RateHz : 0;

    public void Take(LaserScan scan, Pose2 vehicle, Twist duringSweep)
    {
        Scan.CopyFrom(scan);
        Scanner = vehicle.ToParent(mount.Pose);
        intoScanner = Point2.Polar(1, -Scanner.Yaw);
        motion = duringSweep;
    }

    /// <summary>A unit vector along a beam, as the vehicle stood when it was fired.</summary>
    public Point2 DirectionOf(int beam) =>
        Point2.Polar(1, Scanner.Yaw + mount.BearingOf(Scan, beam) - motion.TurnRate * SecondsBeforeEnd(beam));

    public Point2 EndOf(int beam, double range)
    {
        Point2 drivenSince = Point2.Polar(motion.Speed * SecondsBeforeEnd(beam), Scanner.Yaw - mount.Pose.Yaw);
        return Scanner.Position - drivenSince + DirectionOf(beam) * range;
    }

    /// <summary>Whether a point lies within the fan of beams, however far off.</summary>
    public bool Spans(Point2 point)
    {
        double beam = BeamToward(point);
        return beam >= 0 && beam <= Scan.Count - 1;
    }

    /// <summary>Whether every beam near a point went on well past it, so that nothing was there.</summary>
    /// <param name="point">In the odometry frame.</param>
    /// <param name="asideMetres">Beams this far to each side of it count too.</param>
    /// <param name="beyondMetres">How far past it they must reach.</param>
    public bool PassesThrough(Point2 point, double asideMetres, double beyondMetres)
    {
        double distance = Scanner.Position.DistanceTo(point);
        double middle = BeamToward(point);
        double aside = asideMetres / distance / Math.Abs(Scan.Step);
        if (!(middle - aside >= 0 && middle + aside <= Scan.Count - 1))
            return false;
        int first = (int)Math.Floor(middle - aside);
        int last = (int)Math.Ceiling(middle + aside);
        foreach (float range in Scan.Ranges[first..(last + 1)])
        {
            bool passes = range > distance + beyondMetres;
            if (!passes)
                return false;
        }

        return true;
    }

    private double SecondsBeforeEnd(double beam) => (Scan.Count - 1 - beam) * SecondsPerBeam;

    private double BeamToward(Point2 point)
    {
        double bearing = (point - Scanner.Position).Rotated(intoScanner).Bearing;
        double turnedSince = motion.TurnRate * SecondsBeforeEnd(mount.BeamAt(Scan, bearing));
        return mount.BeamAt(Scan, bearing + turnedSince);
    }
}
