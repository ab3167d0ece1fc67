using VehiclePlanner.Core;

namespace VehiclePlanner.Devices;

/// <summary>
/// Talks to a Husky A200: makes sure that it is one, subscribes to its data and, if allowed, turns its wheels.
/// </summary>
internal sealed class HuskySession(BaseSettings settings, DriveSetpoint order, SensorInbox inbox, DeviceMonitor monitor)
    : DeviceSession(monitor)
{
    private const double ReplySeconds = 0.25;
    private const double SilenceSeconds = 1;
    private const double DriveEverySeconds = 0.035;
    private const int MaxTries = 4;
    private const int MaxUnansweredCommands = 8;
    private const double ImpossibleTopSpeeds = 3;

    // This rate is known to work, and is what a refused one falls back to.
    private const short SafeRateHz = 10;

    // At this speed the travel, which is counted in millimetres, must change well within this time.
    private const double RollingMetresPerSecond = 0.05;
    private const double FrozenSeconds = 0.3;

    private const string DataStopped = "The Husky's data has stopped.";
    private const string CheckIt =
        "Check that the Husky is on, that base.device is its adapter, and that no other program has it open.";

    private static readonly DeviceHealth Healthy = new(DeviceStatus.Ok, "Connected.");
    private static readonly DeviceHealth Unacknowledged = new(
        DeviceStatus.Silent,
        "The Husky does not acknowledge its speed commands in time.",
        CheckIt
    );
    private static readonly DeviceHealth Frozen = new(
        DeviceStatus.Error,
        "The encoders report a speed, but no travel.",
        "Restart the Husky."
    );

    // These are sent in turn, each once the last has been answered. A rate of 0 asks once.
    private static readonly Request[] Requests =
    [
        new(HuskyMessage.Platform, RateHz: 0),
        new(HuskyMessage.Safety, RateHz: 20),
        new(HuskyMessage.Encoders, RateHz: 25),
        new(HuskyMessage.System, RateHz: 1),
        new(HuskyMessage.Power, RateHz: 1),
    ];

    private readonly HorizonFramer framer = new();
    private readonly SpeedRefusals refusals = new();
    private HuskyLimits limits = new(settings);

    // The request that is outstanding.
    private int requestIndex;
    private int tries;
    private uint requestStamp;
    private double requestedAt;
    private bool usesSafeRate;

    // Every frame sent gets the next stamp, across connections too, and the base's ack repeats it.
    private uint lastStamp;
    private double drivenAt;
    private double driveAcknowledgedAt;
    private bool hasAcceptedSpeeds;

    // What the base has said.
    private HuskySafety? safety;
    private double safetyAt;
    private Twist? newestWheels;
    private double encodersAt;
    private LeftRight travel;
    private double travelledAt;
    private BaseStatus status;
    private uint uptimeMs;

    // This outlasts a connection, since a motor does not cool because its cable was replugged.
    private HuskySystem? lastSystem;

    public override TimeSpan PollInterval => TimeSpan.FromMilliseconds(20);

    /// <summary>Whether the device has answered the first request as only a Husky does.</summary>
    private bool IsIdentified => requestIndex > 0;

    private bool IsSubscribed => requestIndex == Requests.Length;

    public override void Receive(ReadOnlySpan<byte> bytes, double now)
    {
        // If the daemon itself was held up, these bytes are a backlog, and their speeds are long out of date.
        if (IsSilent(now))
            GiveUp(DeviceStatus.Silent, DataStopped, CheckIt);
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
        if (!IsSubscribed)
            RepeatRequestIfUnanswered(now);
        else if (IsSilent(now))
            GiveUp(DeviceStatus.Silent, DataStopped, CheckIt);
        else if (settings.Drive)
            Drive(now);
    }

    public override void Join()
    {
        requestIndex = Requests.Length;

        // Nothing counts as overdue until it has come once.
        encodersAt = double.MaxValue;
        safetyAt = double.MaxValue;
        driveAcknowledgedAt = double.MaxValue;
        hasAcceptedSpeeds = true;
    }

    /// <summary>What the base does when commands just cease is not documented, so the last one is a stop.</summary>
    public override void End()
    {
        if (settings.Drive && IsIdentified)
            SendSpeeds(default);
    }

    protected override void Start(double now)
    {
        framer.Reset();
        requestIndex = 0;
        tries = 0;
        usesSafeRate = false;
        uptimeMs = 0;
        safety = null;
        status = default;
        hasAcceptedSpeeds = false;
        limits = new HuskyLimits(settings);
        ReportStarting("Asking the base what it is.");
        SendRequest(now);
    }

    private bool IsSilent(double now) => IsSubscribed && now - Math.Min(encodersAt, safetyAt) > SilenceSeconds;

    private void RepeatRequestIfUnanswered(double now)
    {
        bool isOverdue = now - requestedAt > ReplySeconds;
        if (!isOverdue)
            return;
        if (tries == MaxTries)
            GiveUp(DeviceStatus.Silent, $"No Husky answers at {settings.Address}.", CheckIt);
        else
            SendRequest(now);
    }

    private void SendRequest(double now)
    {
        Request request = Requests[requestIndex];
        short rateHz = usesSafeRate ? Math.Min(request.RateHz, SafeRateHz) : request.RateHz;
        Send(request.Type, rateHz);
        requestStamp = lastStamp;
        requestedAt = now;
        tries++;
    }

    private void MoveToNextRequest(double now)
    {
        requestIndex++;
        tries = 0;

        // Silence counts from here.
        encodersAt = now;
        safetyAt = now;
        driveAcknowledgedAt = now;
        if (!IsSubscribed)
            SendRequest(now);
    }

    private void Drive(double now)
    {
        limits.SendIfDue(Outgoing, lastStamp, now);
        if (now - driveAcknowledgedAt > SilenceSeconds)
        {
            GiveUp(refusals.Failure ?? Unacknowledged);
        }
        else if (now - drivenAt >= DriveEverySeconds)
        {
            // A base that is sent speeds during an e-stop drives off when the button is released, so it is sent zero.
            bool mayMove = safety is { IsEmergencyStopped: false, IsLockedOut: false };
            SendSpeeds(mayMove ? order.At(now) : default);
            drivenAt = now;
        }
    }

    private void SendSpeeds(Twist twist)
    {
        LeftRight speeds = settings.SpeedsFor(twist);
        short left = HuskyMessage.Hundredths(speeds.Left);
        short right = HuskyMessage.Hundredths(speeds.Right);
        short acceleration = HuskyMessage.Hundredths(HuskyLimits.Acceleration);
        Send(HuskyMessage.WheelSpeeds, left, right, acceleration, acceleration);
    }

    private void Send(int type, params ReadOnlySpan<short> words)
    {
        lastStamp++;
        HorizonFramer.Write(Outgoing, type, lastStamp, words);
    }

    private void Take(HuskyMessage message, double now)
    {
        switch (message)
        {
            case HuskyAck { Type: HuskyMessage.WheelSpeeds } ack:
                TakeSpeedAck(ack, now);
                break;
            case HuskyAck { Type: HuskyMessage.SpeedLimit or HuskyMessage.AccelerationLimit } ack:
                limits.Take(ack);
                break;
            case HuskyAck ack:
                TakeRequestAck(ack, now);
                break;
            case HuskyPlatform when !IsIdentified:
                MoveToNextRequest(now);
                break;
            case HuskyEncoders encoders:
                TakeEncoders(encoders, now);
                break;
            case HuskySafety flags:
                TakeSafety(flags, now);
                break;
            case HuskyPower power:
                status = status with { Charge = safety is { HasNoBattery: true } ? null : power.Charge };
                break;
            case HuskySystem system when system.UptimeMs < uptimeMs:
                GiveUp(DeviceStatus.Error, "The Husky's controller restarted.", "Check its battery.");
                break;
            case HuskySystem system:
                uptimeMs = system.UptimeMs;
                lastSystem = system;
                status = status with { Volts = system.Volts };
                break;
        }
    }

    private void TakeSafety(HuskySafety flags, double now)
    {
        safety = flags;
        safetyAt = now;
        status = status with
        {
            IsEmergencyStopped = flags.IsEmergencyStopped,
            IsLockedOut = flags.IsLockedOut,
            Faults = flags.Faults | (lastSystem?.Faults ?? BaseFaults.None),
        };

        // A base that does not obey is as good as lost, and without its status the vehicle holds. An e-stop or a
        // lockout holds it too, and may be why it refuses.
        if (refusals.Failure is null || flags.IsEmergencyStopped || flags.IsLockedOut)
            inbox.Put(new Sample(now) { Base = status });
    }

    private void TakeEncoders(HuskyEncoders encoders, double now)
    {
        double fasterSide = Math.Max(Math.Abs(encoders.Speed.Left), Math.Abs(encoders.Speed.Right));
        if (fasterSide * settings.DistanceScale >= ImpossibleTopSpeeds * settings.Vehicle.TopSpeed)
            return;
        encodersAt = now;
        if (fasterSide < RollingMetresPerSecond || encoders.Travel != travel)
            travelledAt = now;
        travel = encoders.Travel;

        if (now - travelledAt > FrozenSeconds)
        {
            Monitor.Health = Frozen;
            newestWheels = null;
            return;
        }

        ReportHealth(now);
        newestWheels = settings.TwistOf(encoders.Speed);
    }

    /// <summary>A base that is to be driven is not well until it has accepted a speed command.</summary>
    private void ReportHealth(double now)
    {
        if (!IsSubscribed || safety is null)
            return;
        if (refusals.Failure is { } failure)
        {
            Monitor.Health = failure;
        }
        else if (hasAcceptedSpeeds || !settings.Drive)
        {
            DeviceHealth? warning = refusals.WarningAt(now) ?? HuskyWarnings.Of(safety, lastSystem);
            Monitor.Health = warning ?? limits.Refusal ?? Healthy;
        }
    }

    /// <summary>An answer to a command of long ago shows a link too slow to drive by, so it does not count.</summary>
    private void TakeSpeedAck(HuskyAck ack, double now)
    {
        // This answers an earlier connection's last stop, or another program.
        if (!IsSubscribed || !settings.Drive)
            return;
        refusals.Take(ack, now);
        uint commandsSince = lastStamp - ack.Stamp;
        if (!ack.IsAccepted || commandsSince > MaxUnansweredCommands)
            return;
        driveAcknowledgedAt = now;
        hasAcceptedSpeeds = true;
    }

    private void TakeRequestAck(HuskyAck ack, double now)
    {
        bool isAwaited = !IsSubscribed && ack.Type == Requests[requestIndex].Type && ack.Stamp == requestStamp;
        if (!isAwaited)
            return;
        if (ack.IsAccepted)
        {
            // The first request is answered by the platform's data, and not by its ack.
            if (IsIdentified)
                MoveToNextRequest(now);
        }
        else if (usesSafeRate)
        {
            GiveUp(DeviceStatus.Error, $"The Husky refused request 0x{ack.Type:X4}: {ack.Words}.", CheckIt);
        }
        else
        {
            usesSafeRate = true;
            tries = 0;
            SendRequest(now);
        }
    }

    private readonly record struct Request(int Type, short RateHz);
}
