using VehiclePlanner.Core;
using VehiclePlanner.Mission;

namespace VehiclePlanner;

/// <summary>Turns the vehicle's logic at 50 Hz, and at once when a command or a result arrives.</summary>
internal sealed class ControlLoop(MonotonicClock clock) : IDisposable
{
    private const double TickSeconds = 0.02;

    private readonly AutoResetEvent wake = new(false);
    private double tickedAt;
    private double worstLatenessSeconds;
    private long ticks;
    private long missedTicks;

    /// <summary>When the latest turn was finished.</summary>
    public double TickedAt => Volatile.Read(ref tickedAt);

    public string Summary =>
        $"The control loop ran {ticks} ticks. {missedTicks} ended after the next was due, "
        + $"and the latest ended {1000 * worstLatenessSeconds:0.0} ms after its time.";

    /// <summary>One turn of the loop.</summary>
    /// <returns>The time that it went by.</returns>
    public static double Turn(VehicleLoop vehicle, SensorInbox sensors, Recorder? recorder, Func<double> clock)
    {
        // The readers hold the same gate, so the tick takes its true place among their records.
        double now;
        lock (sensors.Gate)
        {
            List<object> arrivals = vehicle.Collect();
            now = clock();
            recorder?.NoteTick(now, arrivals);
        }

        vehicle.Step(now);
        return now;
    }

    public void Wake() => wake.Set();

    public void Run(VehicleLoop vehicle, SensorInbox sensors, Recorder? recorder, CancellationToken stop)
    {
        Func<double> readClock = clock.Now;
        double dueAt = clock.Now();
        while (!stop.IsCancellationRequested)
        {
            double now = Turn(vehicle, sensors, recorder, readClock);
            Volatile.Write(ref tickedAt, clock.Now());

            // A turn that an arrival brought forward is an extra one, and leaves the schedule as it is.
            if (now >= dueAt)
            {
                CountTick(latenessSeconds: tickedAt - dueAt);
                dueAt = Math.Max(dueAt + TickSeconds, now + TickSeconds / 2);
            }

            double waitSeconds = Math.Max(dueAt - clock.Now(), 0);
            wake.WaitOne((int)Math.Ceiling(waitSeconds * 1000));
        }
    }

    public void Dispose() => wake.Dispose();

    private void CountTick(double latenessSeconds)
    {
        ticks++;
        if (latenessSeconds > TickSeconds)
            missedTicks++;
        worstLatenessSeconds = Math.Max(worstLatenessSeconds, latenessSeconds);
    }
}
