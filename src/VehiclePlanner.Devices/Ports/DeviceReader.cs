using VehiclePlanner.Core;

namespace VehiclePlanner.Devices;

/// <summary>
/// The body of one device's thread: opens the port, runs the session on it, and starts over after any failure, for
/// ever. Until the daemon stops, it changes the session only under the gate and only as it tells the tap, or a replay
/// would drift from the live run.
/// </summary>
internal sealed class DeviceReader(DeviceAddress address, DeviceSession session, Lock gate, Func<double> clock)
{
    private const int ReadBytes = 8192;

    private static readonly TimeSpan RetryAfter = TimeSpan.FromSeconds(0.5);

    private readonly byte[] buffer = new byte[ReadBytes];
    private double advancedAt;

    /// <summary>When the thread last came round, whether or not the device is there.</summary>
    public double AdvancedAt => Volatile.Read(ref advancedAt);

    public DeviceMonitor Monitor => session.Monitor;

    public IDeviceTap? Tap { get; set; }

    public void Run(CancellationToken stop)
    {
        do
        {
            RunOneConnection(stop);
        } while (!stop.WaitHandle.WaitOne(RetryAfter));
    }

    private void RunOneConnection(CancellationToken stop)
    {
        bool wasOpen = false;
        DeviceHealth health;
        try
        {
            using IDevicePort port = address.Open(stop);
            wasOpen = true;
            RunSession(port, stop);
            health = Monitor.Health;
        }
        catch (IOException error)
        {
            string what = wasOpen ? "Lost" : "Cannot open";
            string message = $"{what} {address}: {error.Message.TrimEnd('.')}.";
            health = new DeviceHealth(DeviceStatus.Disconnected, message, address.Remedy);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // No fault in a driver may end the daemon.
            health = DeviceSession.DriverFailure(error);
        }

        lock (gate)
        {
            double now = clock();
            Volatile.Write(ref advancedAt, now);
            Tap?.Closed(health, wasOpen, now);
            Monitor.Close(health, wasOpen);
        }
    }

    private void RunSession(IDevicePort port, CancellationToken stop)
    {
        lock (gate)
        {
            double now = clock();
            Tap?.Opened(now);
            session.Begin(now);
        }

        while (!session.HasGivenUp && !stop.IsCancellationRequested)
        {
            SendOutgoing(port);
            int count = port.Read(buffer, session.PollInterval);
            ReadOnlySpan<byte> bytes = buffer.AsSpan(0, count);
            lock (gate)
            {
                double now = clock();
                Volatile.Write(ref advancedAt, now);
                Tap?.Received(bytes, now);
                session.Advance(bytes, now);
            }
        }

        // A session that gave up has ended itself. Otherwise the daemon is stopping, and no tick follows.
        if (!session.HasGivenUp)
            session.End();
        SendOutgoing(port);
    }

    private void SendOutgoing(IDevicePort port)
    {
        if (session.Outgoing.WrittenCount > 0)
            port.Write(session.Outgoing.WrittenSpan);
        session.Outgoing.ResetWrittenCount();
    }
}
