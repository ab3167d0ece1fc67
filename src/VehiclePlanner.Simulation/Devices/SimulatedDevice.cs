using System.Buffers;

namespace VehiclePlanner.Simulation;

/// <summary>
/// A device's end of the wire, with no port and no clock. It shares no code with the driver, so a mistake cannot
/// cancel out.
/// </summary>
internal abstract class SimulatedDevice
{
    /// <summary>Sums of periods and of ticks round differently, which must not put a message off by a tick.</summary>
    private const double RoundingSeconds = 1e-9;

    /// <summary>What the device has said. Whoever delivers it clears it.</summary>
    public ArrayBufferWriter<byte> Outgoing { get; } = new();

    /// <summary>Whether it goes on sending, but always the same measurement.</summary>
    public bool IsFrozen { get; set; }

    /// <summary>A new client has connected.</summary>
    public virtual void Connect() { }

    public virtual void Receive(ReadOnlySpan<byte> bytes, double now) { }

    public abstract void Advance(double now);

    /// <summary>
    /// Tells whether a periodic message is due, and if so schedules the next. After a stall the missed ones are
    /// skipped.
    /// </summary>
    protected static bool TryStartPeriod(ref double dueAt, double period, double now)
    {
        if (now < dueAt - RoundingSeconds)
            return false;
        bool isOnTime = now - dueAt < period;
        dueAt = isOnTime ? dueAt + period : now + period;
        return true;
    }
}
