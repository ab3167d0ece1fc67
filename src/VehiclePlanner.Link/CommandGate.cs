using System.Text;
using VehiclePlanner.Mission;

namespace VehiclePlanner.Link;

/// <summary>Stands between the network and the control loop, so that a flood costs the loop nothing and never holds up a stop.</summary>
internal sealed class CommandGate(MissionInbox inbox, int mostThreats)
{
    /// <summary>Past the rate, only a message this short is read at all.</summary>
    private const int ShortBytes = 4096;

    private static readonly Refusal Busy = new(
        RefusalReason.Busy,
        "Commands are arriving faster than they can be carried out."
    );

    private readonly RateLimit commands = new(perSecond: 100, burst: 200);
    private readonly RateLimit bytes = new(1 << 20, 2 * LinkLimits.PacketBytes);
    private readonly RateLimit refusals = new(20, 1000);
    private Stop? standingStop;

    /// <summary>When a command last came past the rate.</summary>
    public double FloodedAt { get; private set; } = double.NegativeInfinity;

    /// <summary>A guess that costs no parsing.</summary>
    public static bool MayBeStop(ReadOnlySpan<byte> payload)
    {
        if (payload.Length > ShortBytes)
            return false;
        Span<char> letters = stackalloc char[payload.Length];
        Encoding.Latin1.GetChars(payload, letters);
        return letters.Contains("pause", StringComparison.OrdinalIgnoreCase)
            || letters.Contains("cancel", StringComparison.OrdinalIgnoreCase);
    }

    /// <returns>A refusal to send; null if the loop will answer, or if the flood is too great for answers.</returns>
    public Reply? Take(Delivery delivery, double now)
    {
        // An empty retained message only clears an earlier one.
        if (delivery is { IsRetained: true, Payload: [] })
            return null;
        bool isInRate = commands.Allows(now) && bytes.Allows(now, delivery.Payload.Length);
        FloodedAt = isInRate ? FloodedAt : now;
        bool isAnswered = isInRate || (delivery.Payload.Length <= ShortBytes && refusals.Allows(now));
        if (!isAnswered && !MayBeStop(delivery.Payload))
            return null;

        (Command? command, Reply? refusal) = CommandReader.Read(
            delivery.Payload,
            delivery.IsRetained,
            mostThreats,
            now
        );
        if (command is null)
            return isAnswered ? refusal : null;

        // Nothing has reached the loop since the last stop, so this one is already in force.
        if (
            !isInRate
            && command.Order is Stop stop
            && standingStop is not null
            && (standingStop.ForgetsGoal || !stop.ForgetsGoal)
        )
            return isAnswered ? new(command.Id, null) : null;
        if ((!isInRate && command.Order is not Stop) || !inbox.TryPut(command))
            return isAnswered ? new(command.Id, Busy) : null;
        standingStop = command.Order as Stop;
        return null;
    }
}
