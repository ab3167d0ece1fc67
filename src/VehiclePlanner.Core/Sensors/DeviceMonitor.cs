namespace VehiclePlanner.Core;

/// <summary>How one fitted device is doing. Its reader thread writes this, and any thread may read it.</summary>
internal sealed class DeviceMonitor(string name)
{
    private volatile DeviceHealth health = new(DeviceStatus.Starting, "Connecting.");
    private long good;
    private long bad;
    private long reconnects;

    /// <summary>The device's section in the configuration.</summary>
    public string Name => name;

    public DeviceHealth Health
    {
        get => health;
        set => health = value;
    }

    public long GoodMessages => Interlocked.Read(ref good);

    public long BadMessages => Interlocked.Read(ref bad);

    public long Reconnects => Interlocked.Read(ref reconnects);

    public void CountGood() => Interlocked.Increment(ref good);

    public void CountBad() => Interlocked.Increment(ref bad);

    public void Close(DeviceHealth why, bool wasOpen)
    {
        health = why;
        if (wasOpen)
            Interlocked.Increment(ref reconnects);
    }
}
