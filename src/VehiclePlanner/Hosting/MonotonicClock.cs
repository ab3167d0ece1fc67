namespace VehiclePlanner;

/// <summary>
/// Seconds since it was made. Unlike the wall clock it never jumps, and as whole nanoseconds it survives a recording
/// exactly.
/// </summary>
internal sealed class MonotonicClock
{
    private static readonly double NanosecondsPerTick = 1e9 / TimeProvider.System.TimestampFrequency;

    private readonly long origin = TimeProvider.System.GetTimestamp();

    public static double Seconds(long nanoseconds) => nanoseconds / 1e9;

    public static long Nanoseconds(double seconds) => (long)Math.Round(seconds * 1e9);

    public double Now()
    {
        long ticks = TimeProvider.System.GetTimestamp() - origin;
        return Seconds((long)(ticks * NanosecondsPerTick));
    }

    /// <summary>The system's timestamp for a time of this clock.</summary>
    public long TimestampOf(double seconds) => origin + (long)(Nanoseconds(seconds) / NanosecondsPerTick);
}
