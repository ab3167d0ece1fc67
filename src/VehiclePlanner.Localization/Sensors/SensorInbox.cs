namespace VehiclePlanner.Localization;

/// <summary>Where the devices' reader threads leave their samples for the control loop. Locks are held only to copy.</summary>
internal sealed class SensorInbox
{
    public NewestScan Scans { get; } = new();

    public SampleQueue<GpsSample> Gps { get; } = new();
}

/// <summary>Holds one scan. A newer one replaces it.</summary>
internal sealed class NewestScan
{
    private readonly LaserScan held = new();
    private readonly Lock gate = new();
    private bool isFresh;

    public void Put(LaserScan scan)
    {
        lock (gate)
        {
            held.CopyFrom(scan);
            isFresh = true;
        }
    }

    public bool TryTake(LaserScan into)
    {
        lock (gate)
        {
            if (!isFresh)
                return false;
            into.CopyFrom(held);
            isFresh = false;
            return true;
        }
    }
}

/// <summary>Holds about a second of samples. When it is full, the oldest is dropped.</summary>
internal sealed class SampleQueue<T>
    where T : struct
{
    private const int Capacity = 256;

    private readonly Queue<T> samples = new(Capacity);
    private readonly Lock gate = new();

    public void Put(in T sample)
    {
        lock (gate)
        {
            if (samples.Count == Capacity)
                samples.Dequeue();
            samples.Enqueue(sample);
        }
    }

    public bool TryTake(out T sample)
    {
        lock (gate)
            return samples.TryDequeue(out sample);
    }
}
