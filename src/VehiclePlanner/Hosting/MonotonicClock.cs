namespace VehiclePlanner;

/// <summary>Seconds since it was made. Unlike the wall clock, it never jumps.</summary>
internal sealed class MonotonicClock
{
    private readonly long origin = TimeProvider.System.GetTimestamp();

    public double Now() => (double)(TimeProvider.System.GetTimestamp() - origin) / TimeProvider.System.TimestampFrequency;

    public long TimestampOf(double seconds) => origin + (long)(seconds * TimeProvider.System.TimestampFrequency);
}
