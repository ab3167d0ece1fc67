namespace VehiclePlanner.Core;

/// <summary>One sweep of a scanner. It is reused, so whoever keeps one copies it.</summary>
internal sealed class LaserScan
{
    public const int MaxBeams = 4096;

    private readonly float[] ranges = new float[MaxBeams];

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

    /// <summary>The angle from one beam to the next, in radians.</summary>
    public double Step { get; set; }

    public int Count { get; set; }

    /// <summary>
    /// Metres; infinite where no echo came back, and NaN where the reading says nothing, as when dazzled.
    /// </summary>
    public Span<float> Ranges => ranges.AsSpan(0, Count);

    public void CopyFrom(LaserScan other)
    {
        Time = other.Time;
        DeviceTime = other.DeviceTime;
        Counter = other.Counter;
        Status = other.Status;
        RateHz = other.RateHz;
        StartAngle = other.StartAngle;
        Step = other.Step;
        Count = other.Count;
        other.Ranges.CopyTo(ranges);
    }
}
