using System.Buffers;
using System.Collections.Concurrent;
using MQTTnet;
using MQTTnet.Exceptions;
using MQTTnet.Formatter;
using MQTTnet.Protocol;

namespace VehiclePlanner.Hil;

/// <summary>
/// A third party's ground station: MQTT 3.1.1, and none of the product's code. It keeps every message, and its waits
/// search that history, so they cannot miss a brief state.
/// </summary>
internal sealed class Observer(string vehicleId, Func<string> context) : IDisposable
{
    private const int ConnectPauseMilliseconds = 50;
    private const int MaxConnectAttempts = 1000 * Eventually.PatienceSeconds / ConnectPauseMilliseconds;
    private const int MaxTokenAgeMilliseconds = 500;
    private const int MessagesCheckedAtEachEnd = 20;

    private readonly IMqttClient client = new MqttClientFactory().CreateMqttClient();
    private readonly ConcurrentQueue<Message> history = [];
    private int commands;

    /// <summary>The present end of the history. Take it before an action, to wait for what the action causes.</summary>
    public int Mark => history.Count;

    /// <summary>A topic's newest message. Topics overtake each other, so wait for one rather than assume it.</summary>
    public JsonNode this[string topic] => All(topic).LastOrDefault();

    public IEnumerable<JsonNode> All(string topic, int since = 0) =>
        history.Skip(since).Where(message => message.Topic == topic).Select(message => message.Body);

    /// <summary>The mark just before the newest message of any of these topics, or else the start.</summary>
    public int MarkOfNewest(params string[] topics)
    {
        int newest = Array.FindLastIndex(history.ToArray(), message => topics.Contains(message.Topic));
        return Math.Max(newest, 0);
    }

    public async Task ConnectAsync(int port)
    {
        client.ApplicationMessageReceivedAsync += Hear;
        MqttClientOptions options = new MqttClientOptionsBuilder()
            .WithTcpServer("127.0.0.1", port)
            .WithProtocolVersion(MqttProtocolVersion.V311)
            .Build();
        for (int attempt = 0; !client.IsConnected; attempt++)
        {
            try
            {
                await client.ConnectAsync(options, Repository.Cancel);
            }
            catch (MqttCommunicationException) when (attempt < MaxConnectAttempts)
            {
                // The broker is not listening yet.
                await Task.Delay(ConnectPauseMilliseconds, Repository.Cancel);
            }
        }

        await client.SubscribeAsync(PathOf("#"), MqttQualityOfServiceLevel.AtLeastOnce, Repository.Cancel);
    }

    /// <summary>The first message that will do, of the topic's newest and all that come after it.</summary>
    public Task<JsonNode> AwaitAsync(
        string topic,
        Func<JsonNode, bool> willDo,
        int seconds = Eventually.PatienceSeconds
    ) => AwaitSinceAsync(MarkOfNewest(topic), topic, willDo, seconds);

    /// <summary>The first message that will do, of those since a <see cref="Mark"/>.</summary>
    public Task<JsonNode> AwaitSinceAsync(
        int mark,
        string topic,
        Func<JsonNode, bool> willDo,
        int seconds = Eventually.PatienceSeconds
    ) =>
        Eventually.GetAsync(
            () => All(topic, mark).FirstOrDefault(willDo),
            () => $"No such {topic} came. The last state was {this["state"]?.ToJsonString()}\n{context()}",
            seconds
        );

    /// <summary>The topic's newest message, or its first if there is none yet.</summary>
    public Task<JsonNode> NewestAsync(string topic) => AwaitAsync(topic, _ => true);

    public Task<JsonNode> ReadyAsync() => AwaitAsync("state", state => state.Problems() is []);

    public Task<JsonNode> ModeAsync(string mode, int seconds = Eventually.PatienceSeconds) =>
        AwaitAsync("state", state => state.Word("mode") == mode, seconds);

    public Task<JsonNode> ConnectionAsync(string status) =>
        AwaitAsync("connection", connection => connection.Word("status") == status);

    public Task<JsonNode> ReplyAsync(string id) => AwaitSinceAsync(0, "reply", reply => reply.Word("id") == id);

    public Task PublishAsync(string topic, string payload, bool retain = false) =>
        client.PublishStringAsync(
            PathOf(topic),
            payload,
            MqttQualityOfServiceLevel.AtLeastOnce,
            retain,
            Repository.Cancel
        );

    /// <summary>Sends a command with a fresh token, and returns its reply.</summary>
    public async Task<JsonNode> SendAsync(string type, string members = "")
    {
        commands++;
        string id = $"{type}-{commands}-{Guid.NewGuid():N}";
        string more = members == "" ? "" : $", {members}";
        string Payload(string token) => $$"""{ "id": "{{id}}", "type": "{{type}}", "token": "{{token}}"{{more}} }""";

        // Loading a schema can take much of a token's life, so the token is taken afterwards.
        Assert.Equal("", JsonChecks.Departures("command", JsonNode.Parse(Payload("token"))));
        await PublishAsync("command", Payload(await FreshTokenAsync()));
        return await ReplyAsync(id);
    }

    public async Task<JsonNode> OrderAsync(string type, string members = "")
    {
        JsonNode reply = await SendAsync(type, members);
        Assert.True(reply.Is("accepted"), reply.ToJsonString());
        return reply;
    }

    /// <summary>The budget is ample, so that a busy computer cannot cut the front short.</summary>
    public async Task<JsonNode> PlanAsync(double x, double y)
    {
        int mark = Mark;
        JsonNode reply = await OrderAsync("setGoal", $$""" "goal": { "x": {{x}}, "y": {{y}} }, "budgetMs": 30000 """);
        return await AwaitSinceAsync(mark, "front", front => front.Word("commandId") == reply.Word("id"));
    }

    public async Task<JsonNode> GoAsync(JsonNode front, Index option)
    {
        int mark = Mark;
        string planId = front.Word("planId");
        int index = option.GetOffset(front["options"].AsArray().Count);
        await OrderAsync("select", $$""" "planId": "{{planId}}", "option": {{index}} """);
        return await AwaitSinceAsync(mark, "path", path => path.Is("active") && path.Word("planId") == planId);
    }

    public void AssertMessagesFitTheirSchemas()
    {
        Assert.NotEmpty(All("state"));
        foreach (string topic in history.Select(message => message.Topic).Distinct())
        {
            JsonNode[] bodies = [.. All(topic)];
            foreach (JsonNode body in bodies.Take(MessagesCheckedAtEachEnd))
                Assert.Equal("", JsonChecks.Departures(topic, body));
            foreach (JsonNode body in bodies.Skip(MessagesCheckedAtEachEnd).TakeLast(MessagesCheckedAtEachEnd))
                Assert.Equal("", JsonChecks.Departures(topic, body));
        }
    }

    public void Dispose() => client.Dispose();

    private string PathOf(string topic) => $"vehicle-planner/v1/{vehicleId}/{topic}";

    private async Task<string> FreshTokenAsync()
    {
        Message newest = history.LastOrDefault(message => message.Topic == "state");
        if (newest is not null && Environment.TickCount64 - newest.ArrivedAt < MaxTokenAgeMilliseconds)
            return newest.Body.Word("token");
        await AwaitSinceAsync(Mark, "state", _ => true);
        return this["state"].Word("token");
    }

    private Task Hear(MqttApplicationMessageReceivedEventArgs arrival)
    {
        string topic = arrival.ApplicationMessage.Topic.Split('/')[^1];
        byte[] payload = arrival.ApplicationMessage.Payload.ToArray();

        // Tests send malformed commands, and an empty message only clears a retained one.
        if (topic != "command" && payload.Length > 0)
            history.Enqueue(new Message(topic, JsonNode.Parse(payload), Environment.TickCount64));
        return Task.CompletedTask;
    }

    private sealed record Message(string Topic, JsonNode Body, long ArrivedAt);
}
