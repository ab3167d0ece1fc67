using VehiclePlanner.Core;

namespace VehiclePlanner.Devices;

/// <summary>Talks to a Husky A200: makes sure that it is one, subscribes to its data and, if allowed, turns its wheels.</summary>
internal sealed class HuskySession(BaseSettings settings, DriveOrder order, SensorInbox inbox, DeviceMonitor monitor)
    : DeviceSession(monitor)
{
    private const double ReplySeconds = 0.25;
    private const double SilenceSeconds = 1;
    private const double DriveEverySeconds = 0.035;
    private const double SafeRateHz = 10;

    // At this speed the travel, which is counted in millimetres, must change well within this time.
    private const double RollingSpeed = 0.05;
    private const double FrozenSeconds = 0.3;
    private const int MostTries = 4;
    private const int MostUnanswered = 8;
    private const short Acceleration = 300;
    private const string Stopped = "The Husky's data has stopped.";
    private const string CheckIt =
        "Check that the Husky is on, that base.device is its adapter, and that no other program has it open.";

    private static readonly DeviceHealth Well = new(DeviceStatus.Ok, "Connected.");
    private static readonly DeviceHealth Frozen = new(
        DeviceStatus.Error,
        "The encoders report a speed, but no travel.",
        "Restart the Husky."
    );

    // A rate of 0 asks once. 10 Hz is known to work, and is what a refused rate falls back to.
    private static readonly (int Type, short RateHz)[] Requests =
    [
        (HuskyMessage.Platform, 0),
        (HuskyMessage.Safety, 20),
        (HuskyMessage.Encoders, 25),
        (HuskyMessage.System, 1),
        (HuskyMessage.Power, 1),
    ];

    private readonly HorizonFramer framer = new();
    private HuskySafety? safety;
    private Twist? newestWheels;
    private BaseStatus status;
    private int request;
    private int tries;
    private uint stamp;
    private uint awaitedStamp;
    private uint uptimeMs;
    private double askedAt;
    private double encodersAt;
    private double safetyAt;
    private double drivenAt;
    private double drivingAckAt;
    private double travelledAt;
    private (double Left, double Right) travel;
    private bool isSlowed;

    public override TimeSpan PollInterval => TimeSpan.FromMilliseconds(20);

    private bool IsSubscribed => request == Requests.Length;

    public override void Receive(ReadOnlySpan<byte> bytes, double now)
    {
        // If the daemon itself was held up, these bytes are a backlog, and their speeds are long out of date.
        if (IsSilent(now))
            GiveUp(DeviceStatus.Silent, Stopped, CheckIt);
        while (!HasGivenUp && TryRead(framer, ref bytes, out ReadOnlySpan<byte> frame))
        {
            Monitor.CountGood();
            Take(HuskyMessage.Decode(frame), now);
        }

        // Of several speeds in one read, only the last is the present one.
        if (newestWheels is not null)
            inbox.Put(new Sample(now) { Wheels = newestWheels });
        newestWheels = null;
    }

    public override void Poll(double now)
    {
        if (HasGivenUp)
            return;
        if (!IsSubscribed && now - askedAt > ReplySeconds && tries == MostTries)
            GiveUp(DeviceStatus.Silent, $"No Husky answers at {settings.Address}.", CheckIt);
        else if (!IsSubscribed && now - askedAt > ReplySeconds)
            Ask(now);
        else if (IsSilent(now))
            GiveUp(DeviceStatus.Silent, Stopped, CheckIt);
        else if (IsSubscribed && settings.Drive && now - drivingAckAt > SilenceSeconds)
            GiveUp(DeviceStatus.Silent, "The Husky does not acknowledge its speed commands in time.", CheckIt);
        else if (IsSubscribed && settings.Drive && now - drivenAt >= DriveEverySeconds)
            Drive(now);
    }

    public override void Join() =>
        (request, encodersAt, safetyAt, drivingAckAt) = (
            Requests.Length,
            double.MaxValue,
            double.MaxValue,
            double.MaxValue
        );

    /// <summary>What the base does when commands just cease is not documented, so the last one is a stop.</summary>
    public override void End()
    {
        if (settings.Drive && request > 0)
            SendSpeeds(default);
    }

    protected override void Start(double now)
    {
        framer.Reset();
        (request, tries, isSlowed, uptimeMs, safety, status) = (0, 0, false, 0, null, default);
        ReportStarting("Asking the base what it is.");
        Ask(now);
    }

    private bool IsSilent(double now) => IsSubscribed && now - Math.Min(encodersAt, safetyAt) > SilenceSeconds;

    private void Ask(double now)
    {
        (int type, short rate) = Requests[request];
        HorizonFramer.Write(
            Outgoing,
            type,
            awaitedStamp = ++stamp,
            isSlowed ? (short)Math.Min(rate, SafeRateHz) : rate
        );
        (askedAt, tries) = (now, tries + 1);
    }

    private void Proceed(double now)
    {
        (request, tries) = (request + 1, 0);
        encodersAt = safetyAt = drivingAckAt = now;
        if (!IsSubscribed)
            Ask(now);
    }

    /// <summary>A base that is sent speeds during an e-stop drives off when the button is released, so it is sent zero.</summary>
    private void Drive(double now)
    {
        drivenAt = now;
        SendSpeeds(safety is { IsStopped: false, IsLockedOut: false } ? order.At(now) : default);
    }

    private void SendSpeeds(Twist twist)
    {
        (double left, double right) = settings.SpeedsFor(twist);
        HorizonFramer.Write(
            Outgoing,
            HuskyMessage.WheelSpeeds,
            ++stamp,
            (short)Math.Round(100 * left),
            (short)Math.Round(100 * right),
            Acceleration,
            Acceleration
        );
    }

    private void Take(HuskyMessage message, double now)
    {
        switch (message)
        {
            case HuskyAck ack:
                TakeAck(ack, now);
                break;
            case HuskyPlatform when request == 0:
                Proceed(now);
                break;
            case HuskyEncoders encoders:
                TakeEncoders(encoders, now);
                break;
            case HuskySafety flags:
                (safety, safetyAt, status) = (
                    flags,
                    now,
                    status with
                    {
                        IsStopped = flags.IsStopped,
                        IsLockedOut = flags.IsLockedOut,
                    }
                );
                inbox.Put(new Sample(now) { Base = status });
                break;
            case HuskyPower power:
                status = status with { Charge = safety is { HasNoBattery: true } ? null : power.Charge };
                break;
            case HuskySystem system when system.UptimeMs < uptimeMs:
                GiveUp(DeviceStatus.Error, "The Husky's controller restarted.", "Check its battery.");
                break;
            case HuskySystem system:
                (uptimeMs, status) = (system.UptimeMs, status with { Volts = system.Volts });
                break;
        }
    }

    private void TakeEncoders(HuskyEncoders encoders, double now)
    {
        double fastest = Math.Max(Math.Abs(encoders.Speed.Left), Math.Abs(encoders.Speed.Right));
        if (fastest * settings.DistanceScale >= 3 * Husky.TopSpeed)
            return;
        (encodersAt, travelledAt, travel) = (
            now,
            fastest < RollingSpeed || encoders.Travel != travel ? now : travelledAt,
            encoders.Travel
        );
        bool isFrozen = now - travelledAt > FrozenSeconds;
        Monitor.Health =
            isFrozen ? Frozen
            : IsSubscribed && safety is not null ? Well
            : Monitor.Health;
        newestWheels = isFrozen ? null : settings.TwistOf(encoders.Speed);
    }

    private void TakeAck(HuskyAck ack, double now)
    {
        bool isAwaited = !IsSubscribed && ack.Type == Requests[request].Type && ack.Stamp == awaitedStamp;
        if (ack.Type == HuskyMessage.WheelSpeeds && ack.Result == 0)
        {
            // An answer to a command of long ago shows a link too slow to drive by.
            drivingAckAt = stamp - ack.Stamp <= MostUnanswered ? now : drivingAckAt;
        }
        else if (isAwaited && ack.Result == 0 && request > 0)
        {
            Proceed(now);
        }
        else if (isAwaited && ack.Result != 0 && isSlowed)
        {
            GiveUp(DeviceStatus.Error, $"The Husky refused request 0x{ack.Type:X4}: {ack.Words}.", CheckIt);
        }
        else if (isAwaited && ack.Result != 0)
        {
            (isSlowed, tries) = (true, 0);
            Ask(now);
        }
    }
}
