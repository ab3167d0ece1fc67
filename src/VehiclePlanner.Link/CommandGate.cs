using System.Text;
using VehiclePlanner.Mission;

namespace VehiclePlanner.Link;

/// <summary>
/// Stands between the network and the control loop, so that a flood costs the loop nothing and never holds up a stop.
/// </summary>
internal sealed class CommandGate(MissionInbox inbox, int maxThreats)
{
    /// <summary>Past the rate, only a message this short is read at all.</summary>
    private const int ShortMessageBytes = 4096;

    private static readonly Refusal Busy = new(
        RefusalReason.Busy,
        "Commands are arriving faster than they can be carried out."
    );

    private readonly RateLimit commands = new(perSecond: 100, burst: 200);
    private readonly RateLimit bytes = new(perSecond: 1 << 20, burst: 2 * LinkLimits.PacketBytes);
    private readonly RateLimit refusals = new(perSecond: 20, burst: 1000);

    /// <summary>The last command that reached the loop, if it was a stop.</summary>
    private Stop? standingStop;

    /// <summary>When a command last came past the rate.</summary>
    public double FloodedAt { get; private set; } = double.NegativeInfinity;

    /// <summary>A guess that costs no parsing.</summary>
    public static bool MayBeStop(ReadOnlySpan<byte> payload)
    {
        if (payload.Length > ShortMessageBytes)
            return false;
        Span<char> letters = stackalloc char[payload.Length];
        Encoding.Latin1.GetChars(payload, letters);
        return letters.Contains("pause", StringComparison.OrdinalIgnoreCase)
            || letters.Contains("cancel", StringComparison.OrdinalIgnoreCase);
    }

    /// <returns>A reply to send; null if the loop will answer, or if the flood is too great for answers.</returns>
    public Reply? Take(Delivery delivery, double now)
    {
        // An empty retained message only clears an earlier one.
        if (delivery is { IsRetained: true, Payload: [] })
            return null;

        bool isInRate = commands.Allows(now) && bytes.Allows(now, delivery.Payload.Length);
        if (isInRate)
            return Admit(delivery, isInRate, now);

        FloodedAt = now;
        bool mayAnswer = delivery.Payload.Length <= ShortMessageBytes && refusals.Allows(now);
        if (mayAnswer)
            return Admit(delivery, isInRate, now);

        // A stop is carried out even when there is no room to answer.
        if (MayBeStop(delivery.Payload))
            Admit(delivery, isInRate, now);
        return null;
    }

    /// <summary>Parses a command and hands it to the loop. Past the rate, only a stop gets through.</summary>
    /// <returns>The reply, if the command goes no further.</returns>
    private Reply? Admit(Delivery delivery, bool isInRate, double now)
    {
        (Command? command, Reply? refusal) = CommandReader.Read(delivery.Payload, delivery.IsRetained, maxThreats, now);
        if (command is null)
            return refusal;

        var stop = command.Order as Stop;
        if (!isInRate)
        {
            if (stop is null)
                return new Reply(command.Id, Busy);
            if (IsAlreadyInForce(stop))
                return new Reply(command.Id, Refusal: null);
        }

        if (!inbox.TryPut(command))
            return new Reply(command.Id, Busy);
        standingStop = stop;
        return null;
    }

    /// <summary>Whether nothing has reached the loop since a stop that did at least as much.</summary>
    private bool IsAlreadyInForce(Stop stop) =>
        standingStop is not null && (standingStop.ForgetsGoal || !stop.ForgetsGoal);
}
