using VehiclePlanner.Core;

namespace VehiclePlanner.Devices;

/// <summary>
/// Takes rates and forces from an IMU, and checks its mounting against gravity. It sets the broadcast rate and sends no
/// command: the one that zeroes a UM6's gyros is the factory reset of a UM7, and the filter finds the bias anyway.
/// </summary>
internal sealed class ImuSession(ImuSettings settings, SensorInbox inbox, DeviceMonitor monitor)
    : DeviceSession(monitor)
{
    private const double SilentSeconds = 0.5;
    private const double GiveUpSeconds = 2;
    private const double LateSeconds = 0.3;
    private const double MaxRadiansPerSecond = 10;
    private const double MaxMetresPerSecondSquared = 160;

    /// <summary>A UM6 sends its acceleration in a packet of its own. It goes with rates this soon after.</summary>
    private const double MaxForceAgeSeconds = 0.1;

    // The mount is wrong once so many more readings have had gravity tilted by more than about 45 degrees than not.
    private const double MinTiltCosine = 0.7;
    private const int MaxTiltedReadings = 25;

    // These ask for processed gyro and acceleration at about 50 Hz. Neither is saved to flash.
    private const byte Um7RateRegister = 0x04;
    private const uint Um7RateHz = 50;
    private const byte Um6CommunicationRegister = 0x00;
    private const uint Um6CommunicationAt115200Baud = 0x4600_051B;

    private const uint Um7GyroFaultBit = 0x04;

    private static readonly DeviceHealth Healthy = new(DeviceStatus.Ok, "Receiving.");
    private static readonly DeviceHealth GyroFault = new(
        DeviceStatus.Error,
        "The IMU reports a gyro fault.",
        "Switch it off and on."
    );

    private readonly UmFramer framer = new();
    private readonly LagWatch lag = new();
    private readonly Axes up = settings.Up;
    private double lastRateAt;
    private Axes force;
    private double forceAt = double.NegativeInfinity;
    private int tiltedReadings;
    private bool hasGyroFault;
    private bool hasBytesSinceRate;

    private bool IsMountWrong => tiltedReadings > MaxTiltedReadings;

    public override void Receive(ReadOnlySpan<byte> bytes, double now)
    {
        if (!bytes.IsEmpty)
            hasBytesSinceRate = true;
        if (settings.Model == ImuModel.Bno055)
        {
            if (Bno055Port.Decode(bytes) is { } polled)
                Take(polled, now);
            return;
        }

        while (TryRead(framer, ref bytes, out ReadOnlySpan<byte> packet))
            Take(UmFramer.Decode(packet, settings.Model), now);
    }

    public override void Poll(double now)
    {
        double quietSeconds = now - lastRateAt;
        if (quietSeconds > GiveUpSeconds)
            GiveUp(WhyNoRates());
        else if (quietSeconds > SilentSeconds)
            Monitor.Health = WhyNoRates();
    }

    protected override void Start(double now)
    {
        framer.Reset();
        lastRateAt = now;
        tiltedReadings = 0;
        hasGyroFault = false;
        hasBytesSinceRate = false;
        ReportStarting("Waiting for the first rates.");

        // The UM6's register holds its baud rate too, so at any other rate it is left alone.
        if (settings.Model == ImuModel.Um7)
            UmFramer.WriteRegister(Outgoing, Um7RateRegister, Um7RateHz);
        else if (settings is { Model: ImuModel.Um6, Address: SerialAddress { Baud: 115_200 } })
            UmFramer.WriteRegister(Outgoing, Um6CommunicationRegister, Um6CommunicationAt115200Baud);
    }

    private DeviceHealth WhyNoRates()
    {
        if (hasBytesSinceRate)
        {
            return new DeviceHealth(
                DeviceStatus.Error,
                $"Bytes come from {settings.Address}, but no gyro rates.",
                "Check imu.model and imu.baud."
            );
        }

        return new DeviceHealth(
            DeviceStatus.Silent,
            $"Nothing comes from {settings.Address}.",
            "Check the IMU's power and cable."
        );
    }

    private void Take(ImuReading reading, double now)
    {
        Monitor.CountGood();
        if (reading.Health is { } health && settings.Model == ImuModel.Um7)
            hasGyroFault = (health & Um7GyroFaultBit) != 0;
        if (reading.Acceleration is { } gravity)
            TakeForce(gravity, now);
        if (reading.Gyro is { } gyro)
            TakeRates(gyro, reading.Time, now);
    }

    private void TakeForce(Axes felt, double now)
    {
        CheckMount(felt);
        bool isPossible = felt.Length < MaxMetresPerSecondSquared;
        if (!isPossible)
            return;
        force = felt;
        forceAt = now;
    }

    private void CheckMount(Axes gravity)
    {
        bool isUpright = gravity.Dot(up) >= MinTiltCosine * gravity.Length;
        int change = isUpright ? -1 : 1;
        tiltedReadings = Math.Clamp(tiltedReadings + change, 0, 2 * MaxTiltedReadings);
        if (IsMountWrong && Monitor.Health.Status != DeviceStatus.Error)
        {
            Monitor.Health = new DeviceHealth(
                DeviceStatus.Error,
                $"Up is {gravity * (1 / gravity.Length)} in the IMU's axes, but its mount says {up}.",
                "Correct imu.mount."
            );
        }
    }

    private void TakeRates(Axes gyro, double? sensorTime, double now)
    {
        double rate = gyro.Dot(up);
        bool isPossible = Math.Abs(rate) < MaxRadiansPerSecond;
        if (!isPossible)
            return;
        lastRateAt = now;
        hasBytesSinceRate = false;
        if (hasGyroFault)
        {
            Monitor.Health = GyroFault;
            return;
        }

        if (IsMountWrong)
            return;
        if (sensorTime is { } stamp && lag.IsLate(stamp, now, LateSeconds))
        {
            Monitor.Health = LagWatch.Late;
            return;
        }

        Monitor.Health = Healthy;
        inbox.Put(new Sample(now) { TurnRate = rate, Inertia = InertiaWith(gyro, now) });
    }

    private Inertia? InertiaWith(Axes gyro, double now)
    {
        bool isUsable = now - forceAt < MaxForceAgeSeconds && gyro.Length < MaxRadiansPerSecond;
        return isUsable ? new Inertia(settings.AlongDeck(gyro), settings.AlongDeck(force)) : null;
    }
}
