using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using VehiclePlanner.Link;

namespace VehiclePlanner.Hil;

/// <param name="Time">Of its arrival, on the stand's clock.</param>
/// <param name="Topic">The last part of its topic's path.</param>
/// <param name="Body">Its payload.</param>
internal sealed record Message(double Time, string Topic, JsonNode Body);

/// <summary>The messages that an operator has heard, in order. One thread may add while another reads.</summary>
internal sealed class MessageLog
{
    private readonly ConcurrentQueue<Message> messages = [];
    private volatile Message? state;

    /// <summary>The newest state. It outlasts <see cref="Clear"/>.</summary>
    public Message? State => state;

    public string? Token => state?.Body["token"]?.ToString();

    public IEnumerable<Message> Of(Topic topic) => messages.Where(message => message.Topic == topic.Name);

    public IEnumerable<JsonNode> Since(double time, Topic topic) =>
        Of(topic).Where(message => message.Time >= time).Select(message => message.Body);

    public void Add(Message message)
    {
        messages.Enqueue(message);
        if (message.Topic == Topic.State.Name)
            state = message;
    }

    public void Clear() => messages.Clear();
}
