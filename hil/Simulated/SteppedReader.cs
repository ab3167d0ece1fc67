using VehiclePlanner.Core;
using VehiclePlanner.Devices;

namespace VehiclePlanner.Hil;

/// <summary>Does what a <see cref="DeviceReader"/>'s thread does for its session, a step at a time.</summary>
internal sealed class SteppedReader(DeviceSession session, MemoryPort port)
{
    private const double RetrySeconds = 0.5;

    private static readonly DeviceHealth Unplugged = new(DeviceStatus.Disconnected, "The port is gone.", "Plug it in.");

    private bool hasOpened;
    private double retryAt;

    public DeviceMonitor Monitor => session.Monitor;

    public void Step(double now)
    {
        if (hasOpened)
            Converse(now);
        else if (now >= retryAt)
            Open(now);
    }

    /// <summary>Lets the session have its last word, as when the daemon stops in good order.</summary>
    public void End()
    {
        if (!port.IsOpen)
            return;
        session.End();
        Send();
    }

    private void Open(double now)
    {
        if (!port.IsPluggedIn)
        {
            Close(Unplugged, now);
            return;
        }

        port.Open();
        hasOpened = true;
        session.Begin(now);
        Send();
    }

    private void Converse(double now)
    {
        if (!port.IsOpen)
        {
            Close(Unplugged, now);
            return;
        }

        session.Receive(port.Read(), now);
        session.Poll(now);
        Send();
        if (session.HasGivenUp)
        {
            End();
            Close(Monitor.Health, now);
        }
    }

    private void Send()
    {
        port.Write(session.Outgoing.WrittenSpan);
        session.Outgoing.ResetWrittenCount();
    }

    private void Close(DeviceHealth health, double now)
    {
        port.Close();
        Monitor.Close(health, hasOpened);
        hasOpened = false;
        retryAt = now + RetrySeconds;
    }
}
