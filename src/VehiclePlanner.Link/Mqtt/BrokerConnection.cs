using System.Buffers;
using MQTTnet;
using MQTTnet.Formatter;
using MQTTnet.Protocol;

namespace VehiclePlanner.Link;

internal readonly record struct Delivery(string Topic, byte[] Payload, bool IsRetained);

/// <summary>One session with a broker. Every wait has a time limit, and every failure is an <see cref="IOException"/> that names the cause.</summary>
internal sealed class BrokerConnection : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(4), PingEvery = TimeSpan.FromSeconds(1);

    // A large message on a poor link takes long, and a ping waits behind it.
    private const double SlowestBytesPerSecond = 20_000;

    private readonly IMqttClient client = new MqttClientFactory().CreateMqttClient();
    private readonly LinkSettings settings;
    private long bytesInFlight;

    private BrokerConnection(LinkSettings settings) => this.settings = settings;

    /// <param name="settings">The broker.</param>
    /// <param name="clientId">A second connection with the same one ends the first.</param>
    /// <param name="will">What the broker publishes, retained, if this connection dies.</param>
    /// <param name="cancel">Abandons the attempt.</param>
    public static async Task<BrokerConnection> OpenAsync(LinkSettings settings, string clientId, (string Topic, byte[] Payload)? will,
        CancellationToken cancel)
    {
        MqttClientOptionsBuilder options = new MqttClientOptionsBuilder()
            .WithTcpServer(settings.Host, settings.Port).WithProtocolVersion(MqttProtocolVersion.V500).WithClientId(clientId)
            .WithCleanStart().WithKeepAlivePeriod(TimeSpan.FromSeconds(10)).WithoutPacketFragmentation();
        if (settings.Username is not null)
            options.WithCredentials(settings.Username, settings.Password);
        if (will is var (topic, payload))
            options.WithWillTopic(topic).WithWillPayload(payload).WithWillRetain()
                .WithWillQualityOfServiceLevel(MqttQualityOfServiceLevel.AtLeastOnce);

        // The library's own buffer of 8 kB makes a front wait twice for a delayed acknowledgement, and the state wait behind it.
        MqttClientOptions built = options.Build();
        ((MqttClientTcpOptions)built.ChannelOptions).BufferSize = 192 << 10;
        var connection = new BrokerConnection(settings);
        try
        {
            await connection.GuardAsync(async limit =>
            {
                if ((await connection.client.ConnectAsync(built, limit)).ResultCode is not MqttClientConnectResultCode.Success and var code)
                    throw new IOException($"it refused the connection ({code}); check link.username and link.password");
            }, cancel);
            return connection;
        }
        catch
        {
            connection.Dispose();
            throw;
        }
    }

    /// <summary>
    /// The retain flag is kept as published, or a retained command would look like any other to a subscriber that was already there.
    /// </summary>
    public Task SubscribeAsync(IEnumerable<string> filters, Action<Delivery> receive, CancellationToken cancel)
    {
        client.ApplicationMessageReceivedAsync += arrival =>
        {
            receive(new(arrival.ApplicationMessage.Topic, arrival.ApplicationMessage.Payload.ToArray(), arrival.ApplicationMessage.Retain));
            return Task.CompletedTask;
        };
        var options = new MqttClientSubscribeOptionsBuilder();
        foreach (string filter in filters)
            options.WithTopicFilter(filter, MqttQualityOfServiceLevel.AtLeastOnce, retainAsPublished: true);
        return GuardAsync(async limit =>
        {
            MqttClientSubscribeResult result = await client.SubscribeAsync(options.Build(), limit);
            if (result.Items.FirstOrDefault(item => item.ResultCode > MqttClientSubscribeResultCode.GrantedQoS2) is { } refused)
                throw new IOException($"it refused the subscription to {refused.TopicFilter.Topic} ({refused.ResultCode})");
        }, cancel);
    }

    public async Task PublishAsync(Topic topic, string vehicleId, byte[] payload, CancellationToken cancel)
    {
        var message = new MqttApplicationMessage
        {
            Topic = topic.Of(vehicleId),
            PayloadSegment = payload,
            QualityOfServiceLevel = topic.IsAcknowledged ? MqttQualityOfServiceLevel.AtLeastOnce : MqttQualityOfServiceLevel.AtMostOnce,
            Retain = topic.IsRetained,
        };
        Interlocked.Add(ref bytesInFlight, payload.Length);
        try
        {
            await GuardAsync(async limit =>
            {
                if (await client.PublishAsync(message, limit) is { IsSuccess: false } result)
                    throw new IOException($"it refused a message on {message.Topic} ({result.ReasonCode})");
            }, cancel);
        }
        finally
        {
            Interlocked.Add(ref bytesInFlight, -payload.Length);
        }
    }

    /// <summary>Fails when the broker stops answering. The library's own keep-alive does not notice that while messages flow out.</summary>
    public async Task WatchAsync(CancellationToken cancel)
    {
        while (true)
        {
            await Task.Delay(PingEvery, cancel);
            await GuardAsync(client.PingAsync, cancel);
        }
    }

    /// <summary>Leaves without the last will.</summary>
    public Task CloseAsync(CancellationToken cancel) => GuardAsync(limit => client.DisconnectAsync(new(), limit), cancel);

    public void Dispose() => client.Dispose();

    /// <summary>Runs <paramref name="session"/> on one connection after another, until cancelled.</summary>
    /// <param name="open">Connects.</param>
    /// <param name="session">Uses the connection. It is cancelled when the broker is lost.</param>
    /// <param name="report">Told why the link is down, or null when it is up.</param>
    /// <param name="stop">Ends the loop.</param>
    public static async Task KeepAsync(
        Func<CancellationToken, Task<BrokerConnection>> open, Func<BrokerConnection, CancellationToken, Task> session, Action<string?> report,
            CancellationToken stop)
    {
        for (double backOff = 0.1; !stop.IsCancellationRequested; backOff = Math.Min(2 * backOff, 1))
        {
            using var ending = CancellationTokenSource.CreateLinkedTokenSource(stop);
            try
            {
                using BrokerConnection connection = await open(stop);
                report(null);
                backOff = 0.1;
                Task[] both = [session(connection, ending.Token), connection.WatchAsync(ending.Token)];
                Task first = await Task.WhenAny(both);
                await ending.CancelAsync();
                await Task.WhenAll(both).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                await first;
            }
            catch (Exception error) when (error is IOException or OperationCanceledException)
            {
                if (!stop.IsCancellationRequested)
                    report(error.Message);
            }

            await Task.Delay(TimeSpan.FromSeconds(backOff), stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task GuardAsync(Func<CancellationToken, Task> action, CancellationToken cancel)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        limit.CancelAfter(Patience + TimeSpan.FromSeconds(Interlocked.Read(ref bytesInFlight) / SlowestBytesPerSecond));
        try
        {
            await action(limit.Token).WaitAsync(limit.Token);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            cancel.ThrowIfCancellationRequested();
            string cause = limit.IsCancellationRequested ? "it does not answer" : error.GetBaseException().Message.TrimEnd('.');
            throw new IOException($"No link to the broker at {settings}: {cause}.");
        }
    }
}
