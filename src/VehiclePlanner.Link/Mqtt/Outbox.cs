using System.Threading.Channels;

namespace VehiclePlanner.Link;

/// <summary>
/// Messages that wait for one connection, in order. Each topic has a bound, past which its oldest is dropped, so a slow link
/// builds no backlog. A payload is made only when its turn comes, on the link's thread.
/// </summary>
internal sealed class Outbox
{
    private const int Backlog = 32;

    private readonly List<Letter> waiting = [];
    private readonly Dictionary<Topic, Letter> retained = [];
    private readonly Channel<bool> bell = Channel.CreateBounded<bool>(
        new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropWrite }
    );
    private readonly Lock gate = new();

    /// <param name="topic">Where it goes.</param>
    /// <param name="payload">Makes it.</param>
    /// <param name="isPressing">Whether it goes ahead of a backlog of replies.</param>
    public void Post(Topic topic, Func<byte[]> payload, bool isPressing = false)
    {
        var letter = new Letter(topic, payload, isPressing);
        lock (gate)
        {
            int place = waiting.Count;
            if (waiting.Count(other => other.Topic == topic) >= topic.MostWaiting)
            {
                int oldest = waiting.FindIndex(other => other.Topic == topic);
                waiting.RemoveAt(oldest);

                // A reply must not overtake the state that shows its effect.
                place =
                    topic == Topic.State
                    && waiting.FindIndex(oldest, other => other.Topic == Topic.Reply) is >= 0 and int reply
                        ? reply
                        : waiting.Count;
            }

            if (
                isPressing
                && waiting.Count > Backlog
                && waiting.FindIndex(other => other.Topic == Topic.Reply && !other.IsPressing) is >= 0 and int first
            )
                place = Math.Min(place, first);
            waiting.Insert(place, letter);

            // A reply that has jumped the queue takes the state along.
            if (
                topic == Topic.Reply
                && waiting.FindIndex(place, other => other.Topic == Topic.State) is >= 0 and int state
            )
            {
                waiting.Insert(place, waiting[state]);
                waiting.RemoveAt(state + 1);
            }

            if (topic.IsRetained)
                retained[topic] = letter;
        }

        Ring();
    }

    public void Ring() => bell.Writer.TryWrite(true);

    /// <summary>For a new connection. The broker may have lost what it retained.</summary>
    public void Restart()
    {
        lock (gate)
        {
            waiting.RemoveAll(letter => letter.Topic != Topic.Reply && letter.Topic != Topic.State);
            waiting.InsertRange(0, retained.Values);
        }
    }

    public Letter? TryTake()
    {
        lock (gate)
        {
            if (waiting is not [Letter first, ..])
                return null;
            waiting.RemoveAt(0);
            return first;
        }
    }

    /// <summary>Completes when something may have been posted.</summary>
    public async Task WaitAsync(CancellationToken cancel) => await bell.Reader.ReadAsync(cancel);

    public sealed record Letter(Topic Topic, Func<byte[]> Payload, bool IsPressing);
}
