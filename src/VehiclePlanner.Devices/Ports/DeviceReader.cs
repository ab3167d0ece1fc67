using VehiclePlanner.Localization;

namespace VehiclePlanner.Devices;

/// <summary>The body of one device's thread: opens the port, runs the session on it, and starts over after any failure, for ever.</summary>
internal sealed class DeviceReader(DeviceAddress address, DeviceSession session, Func<double> clock)
{
    private static readonly TimeSpan RetryAfter = TimeSpan.FromSeconds(0.5);

    private readonly byte[] buffer = new byte[8192];

    public DeviceMonitor Monitor => session.Monitor;

    public void Run(CancellationToken stop)
    {
        do
        {
            bool opened = false;
            try
            {
                using IDevicePort port = address.Open(stop);
                opened = true;
                Converse(port, stop);
            }
            catch (IOException error)
            {
                Monitor.Health = new(DeviceStatus.Disconnected, $"{(opened ? "Lost" : "Cannot open")} {address}: {error.Message.TrimEnd('.')}.", address.Remedy);
            }
            catch (Exception error) when (error is not OutOfMemoryException)
            {
                // Nothing that a device sends may end the daemon.
                Monitor.Health = new(DeviceStatus.Error, $"The driver failed: {error.GetType().Name}: {error.Message}", "Report this as a bug.");
            }

            if (opened)
                Monitor.CountReconnect();
        }
        while (!stop.WaitHandle.WaitOne(RetryAfter));
    }

    private void Converse(IDevicePort port, CancellationToken stop)
    {
        session.Begin(clock());
        while (!session.HasGivenUp && !stop.IsCancellationRequested)
        {
            if (session.Outgoing.WrittenCount > 0)
                port.Write(session.Outgoing.WrittenSpan);
            session.Outgoing.ResetWrittenCount();
            int count = port.Read(buffer, session.PollInterval);
            double now = clock();
            session.Receive(buffer.AsSpan(0, count), now);
            session.Poll(now);
        }
    }
}
