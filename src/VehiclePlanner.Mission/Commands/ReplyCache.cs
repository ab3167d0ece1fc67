using VehiclePlanner.Maps;

namespace VehiclePlanner.Mission;

/// <summary>Remembers the latest commands' replies, so that a repeat has no second effect.</summary>
internal sealed class ReplyCache
{
    private const int Capacity = 4096;

    private readonly Dictionary<string, (string Fingerprint, Reply Reply)> replies = [];
    private readonly Queue<string> oldestFirst = [];

    /// <summary>The reply to a command whose id has been used, or null if the command is to be carried out.</summary>
    public Reply? ReplyToRepeat(Command command)
    {
        // A stop is carried out whatever its id.
        if (command.Id is not { } id || command.Order is Stop || !replies.TryGetValue(id, out var earlier))
            return null;
        if (earlier.Fingerprint == command.Fingerprint)
            return earlier.Reply with { IsToRepeat = true };
        string message = $"The id {UserText.Quote(id)} was used for another command. Give each command its own.";
        return new Reply(id, new Refusal(RefusalReason.IdReused, message));
    }

    public void Remember(Command command, Reply reply)
    {
        if (command.Id is not { } id || replies.ContainsKey(id))
            return;
        replies.Add(id, (command.Fingerprint, reply));
        oldestFirst.Enqueue(id);
        if (oldestFirst.Count > Capacity)
            replies.Remove(oldestFirst.Dequeue());
    }
}
