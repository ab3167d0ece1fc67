using System.Buffers;
using System.Collections.Concurrent;
using MQTTnet;
using MQTTnet.Exceptions;
using MQTTnet.Formatter;
using MQTTnet.Protocol;

namespace VehiclePlanner.Hil;

/// <summary>A third party's ground station: MQTT 3.1.1, and none of the product's code. It holds every message to its schema.</summary>
internal sealed class Observer(string vehicleId, Func<string> context) : IDisposable
{
    private readonly IMqttClient client = new MqttClientFactory().CreateMqttClient();
    private readonly ConcurrentQueue<(string Topic, JsonNode Body)> heard = [];
    private int commands;

    public JsonNode this[string topic] => All(topic).LastOrDefault();

    public IEnumerable<JsonNode> All(string topic) =>
        heard.Where(message => message.Topic == topic).Select(message => message.Body);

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
            catch (MqttCommunicationException) when (attempt < 400)
            {
                await Task.Delay(50, Repository.Cancel);
            }
        }

        await client.SubscribeAsync(
            $"vehicle-planner/v1/{vehicleId}/#",
            MqttQualityOfServiceLevel.AtLeastOnce,
            Repository.Cancel
        );
    }

    /// <summary>Waits until a topic's newest message will do.</summary>
    public Task<JsonNode> AwaitAsync(string topic, Func<JsonNode, bool> willDo, int seconds = 40) =>
        Eventually.GetAsync(
            () => this[topic] is { } body && willDo(body) ? body : null,
            () => $"No such {topic} came. The last state was {this["state"]?.ToJsonString()}\n{context()}",
            seconds
        );

    public Task<JsonNode> ReadyAsync() => AwaitAsync("state", state => state.Problems() is []);

    public Task<JsonNode> ModeAsync(string mode, int seconds = 40) =>
        AwaitAsync("state", state => state.Word("mode") == mode, seconds);

    public Task PublishAsync(string topic, string payload, bool retain = false) =>
        client.PublishStringAsync(
            $"vehicle-planner/v1/{vehicleId}/{topic}",
            payload,
            MqttQualityOfServiceLevel.AtLeastOnce,
            retain,
            Repository.Cancel
        );

    public Task<JsonNode> ReplyAsync(string id) =>
        Eventually.GetAsync(
            () => All("reply").LastOrDefault(reply => reply.Word("id") == id),
            () => $"No reply to {id}.\n{context()}"
        );

    /// <summary>Sends a command with the newest token, and returns its reply.</summary>
    public async Task<JsonNode> SendAsync(string type, string members = "")
    {
        string id = $"{type}-{++commands}-{Guid.NewGuid():N}",
            more = members == "" ? "" : $", {members}";
        string payload = $$"""{ "id": "{{id}}", "type": "{{type}}", "token": "{{this["state"]?["token"]}}"{{more}} }""";
        Assert.Equal("", JsonChecks.Departures("command", JsonNode.Parse(payload)));
        await PublishAsync("command", payload);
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
        JsonNode reply = await OrderAsync("setGoal", $$""" "goal": { "x": {{x}}, "y": {{y}} }, "budgetMs": 30000 """);
        return await AwaitAsync("front", front => front.Word("commandId") == reply.Word("id"));
    }

    public async Task<JsonNode> GoAsync(JsonNode front, Index option)
    {
        await OrderAsync(
            "select",
            $$""" "planId": "{{front["planId"]}}", "option": {{option.GetOffset(front["options"].AsArray().Count)}} """
        );
        return await AwaitAsync("path", path => path.Is("active") && path.Word("planId") == front.Word("planId"));
    }

    public void AssertMessagesFitTheirSchemas()
    {
        foreach (IGrouping<string, JsonNode> topic in heard.GroupBy(message => message.Topic, message => message.Body))
            Assert.All(topic.Take(20).Concat(topic.TakeLast(20)), body =>
                Assert.Equal("", JsonChecks.Departures(topic.Key, body))
            );
    }

    public void Dispose() => client.Dispose();

    private Task Hear(MqttApplicationMessageReceivedEventArgs arrival)
    {
        if (arrival.ApplicationMessage.Topic.Split('/')[^1] is not "command" and string topic)
            heard.Enqueue((topic, JsonNode.Parse(arrival.ApplicationMessage.Payload.ToArray())));
        return Task.CompletedTask;
    }
}
