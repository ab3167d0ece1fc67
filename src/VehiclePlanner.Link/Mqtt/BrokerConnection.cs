using System.Buffers;
using System.Net.Security;
using System.Net.Sockets;
using MQTTnet;
using MQTTnet.Exceptions;
using MQTTnet.Formatter;
using MQTTnet.Protocol;

namespace VehiclePlanner.Link;

internal readonly record struct Delivery(string Topic, byte[] Payload, bool IsRetained);

/// <summary>One session with a broker. Every wait has a time limit, and every failure is an <see cref="IOException"/> that names the cause.</summary>
internal sealed class BrokerConnection : IDisposable
{
    private static readonly TimeSpan PingEvery = TimeSpan.FromSeconds(1);

    private readonly LinkSettings settings;
    private IMqttClient? client;
    private PacketChannel? channel;

    // A large message on a poor link takes long, and a ping waits behind it.
    private long bytesInFlight;

    private BrokerConnection(LinkSettings settings) => this.settings = settings;

    /// <summary>The largest payload that the broker takes. It hangs up on a larger one.</summary>
    public long MostPayloadBytes { get; private set; } = long.MaxValue;

    private IMqttClient Client => client ?? throw new InvalidOperationException("The connection is not open.");

    private long BulkBytesRead => channel?.BulkBytesRead ?? 0;

    public static async Task<BrokerConnection> OpenAsync(LinkSettings settings, Caller caller, CancellationToken cancel)
    {
        settings.LoadSecrets(forDaemon: false);
        var connection = new BrokerConnection(settings);
        try
        {
            await connection.GuardAsync(
                async limit =>
                {
                    connection.channel = new(
                        caller.Within?.ConnectWithin() ?? await DialAsync(settings, limit),
                        caller.MostBytes
                    );
                    await connection.LogInAsync(caller, limit);
                },
                cancel
            );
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
    /// QoS 0 loses nothing within a clean session, whereas a broker queues unacknowledged messages behind a small window, and drops the newest.
    /// </summary>
    public Task SubscribeAsync(IEnumerable<string> filters, Action<Delivery> receive, CancellationToken cancel)
    {
        Client.ApplicationMessageReceivedAsync += arrival =>
        {
            receive(
                new(
                    arrival.ApplicationMessage.Topic,
                    arrival.ApplicationMessage.Payload.ToArray(),
                    arrival.ApplicationMessage.Retain
                )
            );
            return Task.CompletedTask;
        };
        var options = new MqttClientSubscribeOptionsBuilder();
        foreach (string filter in filters)
            options.WithTopicFilter(filter, MqttQualityOfServiceLevel.AtMostOnce, retainAsPublished: true);
        return GuardAsync(
            async limit =>
            {
                MqttClientSubscribeResult result = await Client.SubscribeAsync(options.Build(), limit);
                if (
                    result.Items.FirstOrDefault(item => item.ResultCode > MqttClientSubscribeResultCode.GrantedQoS2) is
                    { } refused
                )
                    throw new IOException(
                        $"it refused the subscription to {refused.TopicFilter.Topic} ({refused.ResultCode})"
                    );
            },
            cancel
        );
    }

    public async Task PublishAsync(Topic topic, string vehicleId, byte[] payload, CancellationToken cancel)
    {
        var message = new MqttApplicationMessage
        {
            Topic = topic.Of(vehicleId),
            PayloadSegment = payload,
            QualityOfServiceLevel = topic.IsAcknowledged
                ? MqttQualityOfServiceLevel.AtLeastOnce
                : MqttQualityOfServiceLevel.AtMostOnce,
            Retain = topic.IsRetained,
        };
        Interlocked.Add(ref bytesInFlight, payload.Length);
        try
        {
            await GuardAsync(
                async limit =>
                {
                    if (await Client.PublishAsync(message, limit) is { IsSuccess: false } result)
                        throw new IOException(
                            $"it refused a message on {message.Topic} ({result.ReasonCode}); check the vehicle's id and the user"
                        );
                },
                cancel
            );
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
            await GuardAsync(Client.PingAsync, cancel);
        }
    }

    /// <summary>Leaves without the last will.</summary>
    public Task CloseAsync(CancellationToken cancel) =>
        GuardAsync(limit => Client.DisconnectAsync(new(), limit), cancel);

    public void Dispose()
    {
        client?.Dispose();
        channel?.Dispose();
    }

    private static async Task<Stream> DialAsync(LinkSettings settings, CancellationToken cancel)
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            await socket.ConnectAsync(settings.HostToDial, settings.Port, cancel);
            var plain = new NetworkStream(socket, ownsSocket: true);
            if (settings.Tls is null)
                return plain;
            var secure = new SslStream(plain);
            await settings.Tls.SecureClientAsync(secure, settings.HostToDial, cancel);
            return secure;
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }

    private async Task LogInAsync(Caller caller, CancellationToken cancel)
    {
        // The embedded broker times a keep-alive by the wall clock, which jumps when it is first set.
        var keepAlive = TimeSpan.FromSeconds(caller.Within is null ? 10 : 0);
        MqttClientOptionsBuilder options = new MqttClientOptionsBuilder()
            .WithTcpServer(settings.HostToDial, settings.Port)
            .WithProtocolVersion(MqttProtocolVersion.V500)
            .WithClientId(caller.ClientId)
            .WithCleanStart()
            .WithKeepAlivePeriod(keepAlive)
            .WithMaximumPacketSize((uint)caller.MostBytes);
        if (settings.Login is var (username, password))
            options.WithCredentials(username, password.Reveal());
        if (caller.Will is var (topic, payload))
            options
                .WithWillTopic(topic)
                .WithWillPayload(payload)
                .WithWillRetain()
                .WithWillQualityOfServiceLevel(MqttQualityOfServiceLevel.AtLeastOnce);
        client = new MqttClientFactory().CreateMqttClient(channel);
        MqttClientConnectResult result;
        try
        {
            result = await client.ConnectAsync(options.Build(), cancel);
        }
        catch (Exception error) when (error is MqttCommunicationException or MqttProtocolViolationException)
        {
            throw new IOException(
                settings.Tls is null
                    ? "it hung up; if it expects TLS, set link.tls"
                    : "it hung up after the TLS handshake; it may want a client certificate that its own CA has signed"
            );
        }

        const int topicAndHeader = 512;
        MostPayloadBytes = result.MaximumPacketSize is > 0 and uint most ? (long)most - topicAndHeader : long.MaxValue;
        if (result.ResultCode == MqttClientConnectResultCode.Success)
            return;
        string? reason = result.ReasonString?.ReplaceLineEndings(" ");
        throw new IOException(
            result.ResultCode switch
            {
                MqttClientConnectResultCode.NotAuthorized when reason is { Length: > 0 and <= 200 } =>
                    $"it refused access: {reason}",
                MqttClientConnectResultCode.NotAuthorized or MqttClientConnectResultCode.BadUserNameOrPassword =>
                    "it refused the user name or password; check link.username and link.password",
                var code => $"it refused the connection ({code})",
            }
        );
    }

    private async Task GuardAsync(Func<CancellationToken, Task> action, CancellationToken cancel)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        try
        {
            // An answer also waits behind whatever large message is on its way in.
            Task work = action(limit.Token);
            long heard;
            do
            {
                heard = BulkBytesRead;
                TimeSpan patience = PacketChannel.PatienceFor(Interlocked.Read(ref bytesInFlight));
                await work.WaitAsync(patience, cancel).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            } while (!work.IsCompleted && !cancel.IsCancellationRequested && BulkBytesRead > heard);

            if (!work.IsCompleted)
                await limit.CancelAsync();
            await work.WaitAsync(limit.Token);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            cancel.ThrowIfCancellationRequested();
            string cause =
                limit.IsCancellationRequested ? "it does not answer"
                : error is MqttClientNotConnectedException or MqttClientDisconnectedException
                    ? "it closed the connection"
                : error.GetBaseException().Message.TrimEnd('.');
            throw new IOException($"No link to the broker at {settings}: {cause}.");
        }
    }
}
