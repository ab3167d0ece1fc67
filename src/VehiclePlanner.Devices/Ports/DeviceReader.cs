using VehiclePlanner.Core;

namespace VehiclePlanner.Devices;

/// <summary>Told all that reaches a session, in order, which is enough to repeat it. No call may wait.</summary>
internal interface IDeviceTap
{
    void Opened(double now);

    /// <summary>The bytes are empty when a read timed out.</summary>
    void Received(ReadOnlySpan<byte> bytes, double now);

    void Closed(DeviceHealth health, bool wasOpen, double now);
}

/// <summary>The body of one device's thread: opens the port, runs the session on it, and starts over after any failure, for ever.</summary>
internal sealed class DeviceReader(DeviceAddress address, DeviceSession session, Lock gate, Func<double> clock)
{
    private static readonly TimeSpan RetryAfter = TimeSpan.FromSeconds(0.5);

    private readonly byte[] buffer = new byte[8192];
    private double advancedAt;

    /// <summary>When the thread last came round, whether or not the device is there.</summary>
    public double AdvancedAt => Volatile.Read(ref advancedAt);

    public DeviceMonitor Monitor => session.Monitor;

    public IDeviceTap? Tap { get; set; }

    public void Run(CancellationToken stop)
    {
        do
        {
            bool opened = false;
            DeviceHealth health;
            try
            {
                using IDevicePort port = address.Open(stop);
                opened = true;
                Converse(port, stop);
                health = Monitor.Health;
            }
            catch (IOException error)
            {
                health = new(
                    DeviceStatus.Disconnected,
                    $"{(opened ? "Lost" : "Cannot open")} {address}: {error.Message.TrimEnd('.')}.",
                    address.Remedy
                );
            }
            catch (Exception error) when (error is not OutOfMemoryException)
            {
                // Nothing that a device sends may end the daemon.
                health = new(
                    DeviceStatus.Error,
                    $"The driver failed: {error.GetType().Name}: {error.Message}",
                    "Report this as a bug."
                );
            }

            lock (gate)
            {
                Volatile.Write(ref advancedAt, clock());
                Tap?.Closed(health, opened, advancedAt);
                Monitor.Close(health, opened);
            }
        } while (!stop.WaitHandle.WaitOne(RetryAfter));
    }

    private void Converse(IDevicePort port, CancellationToken stop)
    {
        lock (gate)
        {
            double now = clock();
            Tap?.Opened(now);
            session.Begin(now);
        }

        while (!session.HasGivenUp && !stop.IsCancellationRequested)
        {
            Send(port);
            ReadOnlySpan<byte> bytes = buffer.AsSpan(0, port.Read(buffer, session.PollInterval));
            lock (gate)
            {
                double now = clock();
                Volatile.Write(ref advancedAt, now);
                Tap?.Received(bytes, now);
                session.Receive(bytes, now);
                session.Poll(now);
            }
        }

        session.End();
        Send(port);
    }

    private void Send(IDevicePort port)
    {
        if (session.Outgoing.WrittenCount > 0)
            port.Write(session.Outgoing.WrittenSpan);
        session.Outgoing.ResetWrittenCount();
    }
}
