using VehiclePlanner.Core;

namespace VehiclePlanner.Devices;

/// <summary>
/// Takes the turn rate from an IMU, and checks its mounting against gravity. It sets the broadcast rate and sends no command:
/// the one that zeroes a UM6's gyros is the factory reset of a UM7, and the filter finds the bias anyway.
/// </summary>
internal sealed class ImuSession(ImuSettings settings, SensorInbox inbox, DeviceMonitor monitor)
    : DeviceSession(monitor)
{
    private const double SilentSeconds = 0.5;
    private const double GiveUpSeconds = 2;
    private const double FastestTurn = 10;
    private const double LeastUprightness = 0.7;
    private const double LateSeconds = 0.3;
    private const int AskewSamples = 25;

    private static readonly DeviceHealth Well = new(DeviceStatus.Ok, "Receiving.");

    private readonly UmFramer framer = new();
    private readonly LagWatch lag = new();
    private readonly Axes up = settings.Up;
    private double lastRateAt;
    private int askew;
    private bool isFaulty;
    private bool hasBytes;

    public override void Receive(ReadOnlySpan<byte> bytes, double now)
    {
        hasBytes |= !bytes.IsEmpty;
        if (settings.Model == ImuModel.Bno055 && Bno055Port.Decode(bytes) is { } polled)
            Take(polled, now);
        while (settings.Model != ImuModel.Bno055 && TryRead(framer, ref bytes, out ReadOnlySpan<byte> packet))
            Take(UmFramer.Decode(packet, settings.Model), now);
    }

    public override void Poll(double now)
    {
        if (now - lastRateAt <= SilentSeconds)
            return;
        Monitor.Health = hasBytes
            ? new(
                DeviceStatus.Error,
                $"Bytes come from {settings.Address}, but no gyro rates.",
                "Check imu.model and imu.baud."
            )
            : new(DeviceStatus.Silent, $"Nothing comes from {settings.Address}.", "Check the IMU's power and cable.");
        if (now - lastRateAt > GiveUpSeconds)
            GiveUp(Monitor.Health.Status, Monitor.Health.Message, Monitor.Health.Remedy);
    }

    protected override void Start(double now)
    {
        framer.Reset();
        (lastRateAt, askew, isFaulty, hasBytes) = (now, 0, false, false);
        ReportStarting("Waiting for the first rates.");

        // Processed gyro and acceleration at about 50 Hz. Neither is saved to flash. The UM6's register holds its baud rate too.
        if (settings.Model == ImuModel.Um7)
            UmFramer.WriteRegister(Outgoing, 0x04, 50);
        else if (settings is { Model: ImuModel.Um6, Address: SerialAddress { Baud: 115_200 } })
            UmFramer.WriteRegister(Outgoing, 0x00, 0x4600_051B);
    }

    private void Take(ImuReading reading, double now)
    {
        Monitor.CountGood();
        if (reading.Health is { } health && settings.Model == ImuModel.Um7)
            isFaulty = (health & 0x04) != 0;
        if (reading.Acceleration is { } gravity)
        {
            askew = Math.Clamp(
                askew + (gravity.Dot(up) >= LeastUprightness * gravity.Length ? -1 : 1),
                0,
                2 * AskewSamples
            );
            if (askew > AskewSamples && Monitor.Health.Status != DeviceStatus.Error)
                Monitor.Health = new(
                    DeviceStatus.Error,
                    $"Up is {gravity * (1 / gravity.Length)} in the IMU's axes, but its mount says {up}.",
                    "Correct imu.mount."
                );
        }

        if (reading.Gyro?.Dot(up) is not ({ } rate and > -FastestTurn and < FastestTurn))
            return;
        (lastRateAt, hasBytes) = (now, false);
        if (isFaulty)
            Monitor.Health = new(DeviceStatus.Error, "The IMU reports a gyro fault.", "Switch it off and on.");
        if (isFaulty || askew > AskewSamples)
            return;
        Monitor.Health = reading.Time is { } time && lag.IsLate(time, now, LateSeconds) ? LagWatch.Late : Well;
        if (Monitor.Health == Well)
            inbox.Put(new Sample(now) { TurnRate = rate });
    }
}
