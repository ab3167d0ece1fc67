using System.Buffers;

namespace VehiclePlanner.Simulation;

/// <summary>A device's end of the wire, with no port and no clock. It shares no code with the driver, so a mistake cannot cancel out.</summary>
internal abstract class SimulatedDevice
{
    /// <summary>What the device has said. Whoever delivers it clears it.</summary>
    public ArrayBufferWriter<byte> Outgoing { get; } = new();

    /// <summary>Whether it goes on sending, but always the same measurement.</summary>
    public bool IsFrozen { get; set; }

    /// <summary>A new client has connected.</summary>
    public virtual void Connect() { }

    public virtual void Receive(ReadOnlySpan<byte> bytes, double now) { }

    public abstract void Advance(double now);

    /// <summary>Whether a periodic message is due. After a stall the missed ones are skipped.</summary>
    protected static bool IsDue(ref double next, double period, double now)
    {
        if (now < next - 1e-9)
            return false;
        next = now - next < period ? next + period : now + period;
        return true;
    }
}
