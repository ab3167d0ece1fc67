namespace VehiclePlanner.Tests;

/// <summary>A wall clock and a monotonic one that move only when a test says so.</summary>
internal sealed class SetClock : TimeProvider
{
    public TimeSpan Elapsed { get; set; }

    public override long TimestampFrequency => TimeSpan.TicksPerSecond;

    public override long GetTimestamp() => Elapsed.Ticks;

    public override DateTimeOffset GetUtcNow() => DateTimeOffset.UnixEpoch + Elapsed;
}
