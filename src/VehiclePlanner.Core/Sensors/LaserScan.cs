using VehiclePlanner.Maps;

namespace VehiclePlanner.Core;

/// <summary>One sweep of a scanner. It is reused, so whoever keeps one copies it.</summary>
internal sealed class LaserScan
{
    public const int MostBeams = 4096;

    private readonly float[] ranges = new float[MostBeams];

    /// <summary>When it arrived, in seconds of the monotonic clock.</summary>
    public double Time { get; set; }

    /// <summary>When it was measured, in seconds of the scanner's own clock.</summary>
    public double DeviceTime { get; set; }

    public int Counter { get; set; }

    /// <summary>The scanner's own status word; zero when it is well.</summary>
    public int Status { get; set; }

    public double RateHz { get; set; }

    /// <summary>The first beam's bearing from the scanner's forward direction.</summary>
    public double StartAngle { get; set; }

    public double Step { get; set; }

    public int Count { get; set; }

    /// <summary>Metres; infinite where no echo came back, and NaN where the reading says nothing, as when dazzled.</summary>
    public Span<float> Ranges => ranges.AsSpan(0, Count);

    public void CopyFrom(LaserScan other)
    {
        (Time, Counter, Status, RateHz) = (other.Time, other.Counter, other.Status, other.RateHz);
        (StartAngle, Step, Count, DeviceTime) = (other.StartAngle, other.Step, other.Count, other.DeviceTime);
        other.Ranges.CopyTo(ranges);
    }
}

/// <summary>Where a scanner sits on the vehicle. Upside down, as in the Husky's stock bracket, its scan is mirrored.</summary>
internal sealed record LidarMount(Pose2 Pose, bool UpsideDown)
{
    public static LidarMount Centred { get; } = new(default, false);

    public static LidarMount Read(Field? mount) =>
        mount is null
            ? Centred
            : new(
                new(
                    mount.Optional("x")?.Number(-10, 10) ?? 0,
                    mount.Optional("y")?.Number(-10, 10) ?? 0,
                    (mount.Optional("yawDegrees")?.Degrees() ?? 0) * Angles.Degree
                ),
                mount.Optional("upsideDown")?.Flag() ?? false
            );

    /// <summary>A beam's bearing, counter-clockwise from the scanner's forward direction as seen from above.</summary>
    public double BearingOf(LaserScan scan, int beam) => (UpsideDown ? -1 : 1) * (scan.StartAngle + beam * scan.Step);

    /// <summary>The inverse of <see cref="BearingOf"/>, which may fall between beams or outside the scan.</summary>
    public double BeamAt(LaserScan scan, double bearing) =>
        ((UpsideDown ? -bearing : bearing) - scan.StartAngle) / scan.Step;
}
