using System.Buffers;
using VehiclePlanner.Core;

namespace VehiclePlanner.Devices;

/// <summary>
/// A device's protocol with no port and no clock: bytes and times go in, and samples, health and bytes to send come
/// out. A live run and a replay both drive it by <see cref="Begin"/> and <see cref="Advance"/>.
/// </summary>
internal abstract class DeviceSession(DeviceMonitor monitor)
{
    public DeviceMonitor Monitor => monitor;

    /// <summary>What the session wants sent. Whoever sends it clears it.</summary>
    public ArrayBufferWriter<byte> Outgoing { get; } = new(1024);

    /// <summary>Whether the port should be closed and opened again. The health says why.</summary>
    public bool HasGivenUp { get; private set; }

    /// <summary>The longest that a read may wait before the session is advanced.</summary>
    public virtual TimeSpan PollInterval => TimeSpan.FromMilliseconds(100);

    public static DeviceHealth DriverFailure(Exception error) =>
        new(DeviceStatus.Error, $"The driver failed: {error.GetType().Name}: {error.Message}", "Report this as a bug.");

    /// <summary>Starts afresh on a port that has just opened.</summary>
    public void Begin(double now)
    {
        HasGivenUp = false;
        Outgoing.ResetWrittenCount();
        Start(now);
    }

    /// <summary>
    /// Does all that follows from one read, even an empty one. That includes the session's end if it gives up, since
    /// the last bytes that it sends can bear on the next connection.
    /// </summary>
    public void Advance(ReadOnlySpan<byte> bytes, double now)
    {
        try
        {
            Receive(bytes, now);
            Poll(now);
            if (HasGivenUp)
                End();
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // Nothing that a device sends may end the daemon, or the replay of its recording.
            Outgoing.ResetWrittenCount();
            GiveUp(DriverFailure(error));
        }
    }

    /// <summary>Takes up a conversation that began earlier, as when a recording's first part is gone.</summary>
    public virtual void Join() { }

    public abstract void Receive(ReadOnlySpan<byte> bytes, double now);

    /// <summary>Acts on the passing of time: repeats requests, and notices silence.</summary>
    public abstract void Poll(double now);

    /// <summary>Writes what must be sent before the port closes.</summary>
    public virtual void End() { }

    protected abstract void Start(double now);

    /// <summary>Takes the next frame, and counts the damaged ones passed on the way.</summary>
    protected bool TryRead(Framer framer, scoped ref ReadOnlySpan<byte> bytes, out ReadOnlySpan<byte> frame)
    {
        long damagedBefore = framer.DamagedFrames;
        bool isFound = framer.TryRead(ref bytes, out frame);
        for (long damaged = damagedBefore; damaged < framer.DamagedFrames; damaged++)
            Monitor.CountBad();
        return isFound;
    }

    protected void GiveUp(DeviceStatus status, string message, string remedy) =>
        GiveUp(new DeviceHealth(status, message, remedy));

    protected void GiveUp(DeviceHealth why)
    {
        Monitor.Health = why;
        HasGivenUp = true;
    }

    /// <summary>Says that the device is starting, unless the reason why the last attempt failed tells more.</summary>
    protected void ReportStarting(string message)
    {
        if (Monitor.Health.Status is not (DeviceStatus.Silent or DeviceStatus.Error))
            Monitor.Health = new DeviceHealth(DeviceStatus.Starting, message);
    }
}
