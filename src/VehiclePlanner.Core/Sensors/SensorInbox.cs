namespace VehiclePlanner.Core;

/// <summary>
/// Where the devices' reader threads leave their samples for the control loop. Both sides hold <see cref="Gate"/>,
/// and only briefly. That puts every arrival and every tick in one order, which a recording keeps and a replay repeats.
/// </summary>
internal sealed class SensorInbox
{
    public const int Capacity = 512;

    private readonly LaserScan newest = new();
    private readonly Queue<Sample> samples = new(Capacity);
    private bool hasScan;

    public Lock Gate { get; } = new();

    /// <summary>A scan replaces one that has not been taken.</summary>
    public void Put(LaserScan scan)
    {
        newest.CopyFrom(scan);
        hasScan = true;
    }

    /// <summary>When some seconds' worth are waiting, the oldest is dropped.</summary>
    public void Put(in Sample sample)
    {
        if (samples.Count == Capacity)
            samples.Dequeue();
        samples.Enqueue(sample);
    }

    public bool TryTake(LaserScan into)
    {
        if (!hasScan)
            return false;
        into.CopyFrom(newest);
        hasScan = false;
        return true;
    }

    public bool TryTake(out Sample sample) => samples.TryDequeue(out sample);
}
