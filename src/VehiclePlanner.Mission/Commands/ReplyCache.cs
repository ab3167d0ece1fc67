using VehiclePlanner.Maps;

namespace VehiclePlanner.Mission;

/// <summary>Remembers the latest commands' replies, so that a repeat has no second effect. The oldest are forgotten first.</summary>
internal sealed class ReplyCache
{
    private const int Capacity = 4096;

    private readonly Dictionary<string, (string Fingerprint, Reply Reply)> replies = [];
    private readonly Queue<string> order = [];

    public Reply Answer(Command command, Func<Command, Refusal?> carryOut)
    {
        if (command.Id is not { } id || command.Order is Stop)
            return Remember(command, new(command.Id, carryOut(command)));
        if (!replies.TryGetValue(id, out (string Fingerprint, Reply Reply) earlier))
            return Remember(command, new(id, carryOut(command)));
        return earlier.Fingerprint == command.Fingerprint
            ? earlier.Reply with
            {
                IsToRepeat = true,
            }
            : new(
                id,
                new(
                    RefusalReason.IdReused,
                    $"The id {UserText.Quote(id)} was used for another command. Give each command its own."
                )
            );
    }

    private Reply Remember(Command command, Reply reply)
    {
        if (command.Id is { } id && replies.TryAdd(id, (command.Fingerprint, reply)))
            order.Enqueue(id);
        if (order.Count > Capacity)
            replies.Remove(order.Dequeue());
        return reply;
    }
}
