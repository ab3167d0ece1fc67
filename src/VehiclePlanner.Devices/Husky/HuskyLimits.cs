using System.Buffers;
using VehiclePlanner.Core;

namespace VehiclePlanner.Devices;

/// <summary>
/// Sets the base's own limits of speed and acceleration to the most that a speed command ever asks for, so that what
/// another program left there neither lengthens a stop nor allows more. Driving does not wait for the answers: each
/// command keeps within these limits anyway.
/// </summary>
internal sealed class HuskyLimits(BaseSettings settings)
{
    /// <summary>In metres a second squared. It is no less than <c>motion.braking</c> can be.</summary>
    public const double Acceleration = 3;

    private const double ReplySeconds = 0.25;
    private const int MaxTries = 4;

    private bool isSpeedAnswered;
    private bool isAccelerationAnswered;
    private int tries;
    private double sentAt = double.NegativeInfinity;

    /// <summary>What to say if the base has refused a limit on this connection.</summary>
    public DeviceHealth? Refusal { get; private set; }

    /// <param name="output">Where the frames go.</param>
    /// <param name="stamp">
    /// That of the last frame sent. A limit takes none of its own, and its ack is known by its type, so that the acks
    /// in a recording that has no limits still fit the frames that they answer.
    /// </param>
    /// <param name="now">The time.</param>
    public void SendIfDue(IBufferWriter<byte> output, uint stamp, double now)
    {
        if (tries == MaxTries || now - sentAt <= ReplySeconds)
            return;
        tries++;
        sentAt = now;

        // Each is given for forward and for reverse.
        short speed = HuskyMessage.Hundredths(settings.TopWheelSpeed);
        short acceleration = HuskyMessage.Hundredths(Acceleration);
        if (!isAccelerationAnswered)
            HorizonFramer.Write(output, HuskyMessage.AccelerationLimit, stamp, acceleration, acceleration);
        if (!isSpeedAnswered)
            HorizonFramer.Write(output, HuskyMessage.SpeedLimit, stamp, speed, speed);
    }

    public void Take(HuskyAck ack)
    {
        // With no try made, this answers an earlier connection.
        bool willBeSentAgain = ack.WasDamaged && tries < MaxTries;
        if (tries == 0 || willBeSentAgain)
            return;
        bool isSpeed = ack.Type == HuskyMessage.SpeedLimit;
        if (isSpeed)
            isSpeedAnswered = true;
        else
            isAccelerationAnswered = true;
        if (ack.IsAccepted)
            return;

        // A base that has no such limits leaves nothing to mend, so that raises no warning.
        string limit = isSpeed ? "speed" : "acceleration";
        string remedy = ack.IsUnsupported ? "" : "Its own limit stays. Try a stop at top speed before a mission.";
        string message = $"Connected, but the Husky refused its {limit} limit: {ack.Words}.";
        if (Refusal is null or { Remedy: "" })
            Refusal = new DeviceHealth(DeviceStatus.Ok, message, remedy);
    }
}
