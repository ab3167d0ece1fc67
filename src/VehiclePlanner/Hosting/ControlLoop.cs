using VehiclePlanner.Core;
using VehiclePlanner.Mission;

namespace VehiclePlanner;

/// <summary>Turns the vehicle's logic at 50 Hz, and at once when a command or a result arrives.</summary>
internal sealed class ControlLoop(MonotonicClock clock) : IDisposable
{
    private const double TickSeconds = 0.02;

    private readonly AutoResetEvent bell = new(false);
    private double tickedAt;
    private double worstLateness;
    private long ticks;
    private long missed;

    /// <summary>When the latest turn was finished.</summary>
    public double TickedAt => Volatile.Read(ref tickedAt);

    public string Summary =>
        $"The control loop ran {ticks} ticks. {missed} ended after the next was due, "
        + $"and the latest ended {1000 * worstLateness:0.0} ms after its time.";

    public void Wake() => bell.Set();

    public void Run(VehicleLoop vehicle, SensorInbox sensors, Recorder? recorder, CancellationToken stop)
    {
        for (double next = clock.Now(); !stop.IsCancellationRequested; )
        {
            double now;
            lock (sensors.Gate)
            {
                List<object> arrivals = vehicle.Collect();
                now = clock.Now();
                recorder?.NoteTick(now, arrivals);
            }

            vehicle.Step(now);
            Volatile.Write(ref tickedAt, clock.Now());
            if (now >= next)
            {
                (ticks, missed, worstLateness) = (
                    ticks + 1,
                    missed + (tickedAt - next > TickSeconds ? 1 : 0),
                    Math.Max(worstLateness, tickedAt - next)
                );
                next = Math.Max(next + TickSeconds, now + TickSeconds / 2);
            }

            bell.WaitOne((int)Math.Ceiling(Math.Max(next - clock.Now(), 0) * 1000));
        }
    }

    public void Dispose() => bell.Dispose();
}
