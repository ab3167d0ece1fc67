using System.Buffers;
using VehiclePlanner.Core;

namespace VehiclePlanner.Devices;

/// <summary>A device's protocol with no port and no clock: bytes and times go in, and samples, health and bytes to send come out.</summary>
internal abstract class DeviceSession(DeviceMonitor monitor)
{
    public DeviceMonitor Monitor => monitor;

    /// <summary>What the session wants sent. Whoever sends it clears it.</summary>
    public ArrayBufferWriter<byte> Outgoing { get; } = new(1024);

    /// <summary>Whether the port should be closed and opened again. The health says why.</summary>
    public bool HasGivenUp { get; private set; }

    /// <summary>The longest that <see cref="Poll"/> may be left uncalled.</summary>
    public virtual TimeSpan PollInterval => TimeSpan.FromMilliseconds(100);

    /// <summary>Starts afresh on a port that has just opened.</summary>
    public void Begin(double now)
    {
        HasGivenUp = false;
        Outgoing.ResetWrittenCount();
        Start(now);
    }

    /// <summary>Takes up a conversation that began earlier, as when a recording's first part is gone.</summary>
    public virtual void Join() { }

    public abstract void Receive(ReadOnlySpan<byte> bytes, double now);

    public abstract void Poll(double now);

    /// <summary>Has a last word before the port closes.</summary>
    public virtual void End() { }

    protected abstract void Start(double now);

    /// <summary>Takes the next frame, and counts the damaged ones passed on the way.</summary>
    protected bool TryRead(Framer framer, scoped ref ReadOnlySpan<byte> bytes, out ReadOnlySpan<byte> frame)
    {
        long damaged = framer.DamagedFrames;
        bool isFound = framer.TryRead(ref bytes, out frame);
        for (; damaged < framer.DamagedFrames; damaged++)
            Monitor.CountBad();
        return isFound;
    }

    protected void GiveUp(DeviceStatus status, string message, string remedy) =>
        (Monitor.Health, HasGivenUp) = (new(status, message, remedy), true);

    /// <summary>Says that the device is starting, unless the reason why the last attempt failed tells more.</summary>
    protected void ReportStarting(string message)
    {
        if (Monitor.Health.Status is not (DeviceStatus.Silent or DeviceStatus.Error))
            Monitor.Health = new(DeviceStatus.Starting, message);
    }
}
