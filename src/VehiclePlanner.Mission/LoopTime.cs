namespace VehiclePlanner.Mission;

/// <summary>The time of the present tick, in seconds of the monotonic clock. Only the loop advances it.</summary>
internal sealed class LoopTime
{
    private bool hasTicked;

    public double Now { get; private set; }

    /// <summary>The gap between this tick and the one before; zero in the first.</summary>
    public double SecondsSinceLastTick { get; private set; }

    public void Advance(double now)
    {
        SecondsSinceLastTick = hasTicked ? now - Now : 0;
        Now = now;
        hasTicked = true;
    }
}
