using System.Threading.Channels;

namespace VehiclePlanner.Link;

/// <summary>
/// Messages that wait for one connection, in order. Each topic has a bound, past which its oldest is dropped, so a slow
/// link builds no backlog. A payload is made only when its turn comes, on the link's thread.
/// </summary>
internal sealed class Outbox
{
    /// <summary>With more messages than this waiting, one with priority overtakes the ordinary replies.</summary>
    private const int BacklogMessages = 32;

    private readonly List<Message> waiting = [];
    private readonly Dictionary<Topic, Message> retained = [];
    private readonly Channel<bool> wakeUps = Channel.CreateBounded<bool>(
        new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropWrite }
    );
    private readonly Lock gate = new();

    /// <param name="topic">Where it goes.</param>
    /// <param name="payload">Makes it.</param>
    /// <param name="hasPriority">Whether it goes ahead of a backlog of replies.</param>
    public void Post(Topic topic, Func<byte[]> payload, bool hasPriority = false)
    {
        var message = new Message(topic, payload, hasPriority);
        lock (gate)
        {
            int index = MakeRoomFor(topic);
            if (hasPriority)
                index = AheadOfBacklog(index);
            waiting.Insert(index, message);

            // A reply that has jumped the queue takes the state along.
            if (topic == Topic.Reply)
                MoveStateAheadOf(index);
            if (topic.IsRetained)
                retained[topic] = message;
        }

        Wake();
    }

    /// <summary>Completes <see cref="WaitAsync"/>.</summary>
    public void Wake() => wakeUps.Writer.TryWrite(true);

    /// <summary>For a new connection. The broker may have lost what it retained.</summary>
    public void Restart()
    {
        lock (gate)
        {
            waiting.RemoveAll(message => message.Topic != Topic.Reply && message.Topic != Topic.State);
            waiting.InsertRange(0, retained.Values);
        }
    }

    public Message? TryTake()
    {
        lock (gate)
        {
            if (waiting.Count == 0)
                return null;
            Message first = waiting[0];
            waiting.RemoveAt(0);
            return first;
        }
    }

    /// <summary>Completes when something may have been posted.</summary>
    public async Task WaitAsync(CancellationToken cancel) => await wakeUps.Reader.ReadAsync(cancel);

    /// <summary>Drops the topic's oldest message if it is at its bound, and returns where a new one goes.</summary>
    private int MakeRoomFor(Topic topic)
    {
        if (waiting.Count(message => message.Topic == topic) < topic.MaxWaiting)
            return waiting.Count;

        // The reply to a stop is at the front because it jumped the queue, not because it is old.
        int oldest = waiting.FindIndex(message => message.Topic == topic && !message.HasPriority);
        if (oldest < 0)
            oldest = waiting.FindIndex(message => message.Topic == topic);
        waiting.RemoveAt(oldest);
        if (topic != Topic.State)
            return waiting.Count;

        // A reply must not overtake the state that shows its effect.
        int nextReply = waiting.FindIndex(oldest, message => message.Topic == Topic.Reply);
        return nextReply >= 0 ? nextReply : waiting.Count;
    }

    private int AheadOfBacklog(int index)
    {
        if (waiting.Count <= BacklogMessages)
            return index;
        int firstOrdinaryReply = waiting.FindIndex(message => message.Topic == Topic.Reply && !message.HasPriority);
        return firstOrdinaryReply >= 0 ? Math.Min(index, firstOrdinaryReply) : index;
    }

    private void MoveStateAheadOf(int index)
    {
        int stateIndex = waiting.FindIndex(index, message => message.Topic == Topic.State);
        if (stateIndex < 0)
            return;
        Message state = waiting[stateIndex];
        waiting.RemoveAt(stateIndex);
        waiting.Insert(index, state);
    }

    public sealed record Message(Topic Topic, Func<byte[]> Payload, bool HasPriority);
}
