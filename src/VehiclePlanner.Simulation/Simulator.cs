using System.Collections.Concurrent;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Simulation;

/// <summary>Runs a world in real time, with its devices plugged into ports.</summary>
internal sealed class Simulator(World world) : IDisposable
{
    private const double TruthPeriodSeconds = 0.05;

    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(5);

    private readonly ConcurrentQueue<Action<World>> changes = [];

    /// <summary>Gets the true pose as CSV.</summary>
    public TextWriter? Truth { get; set; }

    /// <summary>By the device's section. Once it runs, touch them only through <see cref="Change"/>.</summary>
    public Dictionary<string, Cable> Cables { get; } = [];

    /// <summary>The longest time between two steps, in seconds. All the devices were silent meanwhile.</summary>
    public double LongestStall { get; set; }

    /// <summary>Changes the world at its next tick. Safe from any thread.</summary>
    public void Change(Action<World> change) => changes.Enqueue(change);

    public void Run(CancellationToken stop)
    {
        long began = TimeProvider.System.GetTimestamp();
        double lastStepAt = 0;
        double nextTruthAt = 0;
        Truth?.WriteLine("time,x,y,yaw");
        do
        {
            double now = TimeProvider.System.GetElapsedTime(began).TotalSeconds;
            LongestStall = Math.Max(LongestStall, now - lastStepAt);
            lastStepAt = now;
            Step(now);
            if (now >= nextTruthAt)
            {
                nextTruthAt = now + TruthPeriodSeconds;
                WriteTruth(now);
            }
        } while (!stop.WaitHandle.WaitOne(Tick));
    }

    public void Dispose()
    {
        foreach (Cable cable in Cables.Values)
            cable.Dispose();
        Truth?.Dispose();
    }

    private void Step(double now)
    {
        while (changes.TryDequeue(out Action<World>? change))
            change(world);
        world.Advance(now);
        foreach (Cable cable in Cables.Values)
            cable.Advance(now);
    }

    private void WriteTruth(double now)
    {
        Pose2 pose = world.Pose;
        Truth?.WriteLine($"{now:0.000},{pose.X:0.0000},{pose.Y:0.0000},{pose.Yaw:0.00000}");
        Truth?.Flush();
    }
}
