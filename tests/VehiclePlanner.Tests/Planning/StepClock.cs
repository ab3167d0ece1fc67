namespace VehiclePlanner.Tests;

/// <summary>A clock that stands still for some readings, and has then run past any budget.</summary>
internal sealed class StepClock : TimeProvider
{
    public long ReadingsLeft { get; set; } = long.MaxValue;

    public override long GetTimestamp() => ReadingsLeft-- > 0 ? 0 : 1000 * TimestampFrequency;
}
