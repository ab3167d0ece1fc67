using System.Collections.Concurrent;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Simulation;

/// <summary>Runs a world in real time, with its devices plugged into ports.</summary>
internal sealed class Simulator(World world) : IDisposable
{
    private const double TruthPeriod = 0.05;

    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(5);

    private readonly List<(SimulatedDevice Device, ISimulatedPort Port)> plugged = [];
    private readonly ConcurrentQueue<Action<World>> changes = [];

    /// <summary>Gets the true pose as CSV.</summary>
    public TextWriter? Truth { get; set; }

    public void Plug(SimulatedDevice device, ISimulatedPort port) => plugged.Add((device, port));

    /// <summary>Changes the world at its next tick. Safe from any thread.</summary>
    public void Change(Action<World> change) => changes.Enqueue(change);

    public void Run(CancellationToken stop)
    {
        long began = TimeProvider.System.GetTimestamp();
        double nextTruth = 0;
        Truth?.WriteLine("time,x,y,yaw");
        do
        {
            double now = TimeProvider.System.GetElapsedTime(began).TotalSeconds;
            while (changes.TryDequeue(out Action<World>? change))
                change(world);
            world.Advance(now);
            foreach ((SimulatedDevice device, ISimulatedPort port) in plugged)
            {
                device.Advance(now);
                port.Exchange(device, now);
                device.Outgoing.ResetWrittenCount();
            }

            if (now < nextTruth)
                continue;
            nextTruth = now + TruthPeriod;
            Pose2 pose = world.Pose;
            Truth?.WriteLine($"{now:0.000},{pose.X:0.0000},{pose.Y:0.0000},{pose.Yaw:0.00000}");
            Truth?.Flush();
        }
        while (!stop.WaitHandle.WaitOne(Tick));
    }

    public void Dispose()
    {
        plugged.ForEach(pair => pair.Port.Dispose());
        Truth?.Dispose();
    }
}
