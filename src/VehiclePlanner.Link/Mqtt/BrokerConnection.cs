using System.Buffers;
using System.Net.Security;
using System.Net.Sockets;
using MQTTnet;
using MQTTnet.Exceptions;
using MQTTnet.Formatter;
using MQTTnet.Protocol;

namespace VehiclePlanner.Link;

/// <summary>
/// One session with a broker. Every wait has a time limit, and every failure is an <see cref="IOException"/> that
/// names the cause.
/// </summary>
internal sealed class BrokerConnection : IDisposable
{
    private const int KeepAliveSeconds = 10;
    private const int TopicAndHeaderBytes = 512;
    private const int MaxReasonLength = 200;

    private static readonly TimeSpan PingInterval = TimeSpan.FromSeconds(1);

    private readonly LinkSettings settings;
    private IMqttClient? client;
    private PacketChannel? channel;

    // A large message on a poor link takes long, and a ping waits behind it.
    private long bytesInFlight;

    private BrokerConnection(LinkSettings settings) => this.settings = settings;

    /// <summary>The largest payload that the broker takes. It hangs up on a larger one.</summary>
    public long MaxPayloadBytes { get; private set; } = long.MaxValue;

    /// <summary>Whether the other end closed the connection, as opposed to falling silent or refusing.</summary>
    public bool WasClosedByPeer { get; private set; }

    /// <summary>Whether the broker said that another connection has taken this client id. Not all say so.</summary>
    public bool WasTakenOver => channel?.DisconnectReason == MqttDisconnectReasonCode.SessionTakenOver;

    private IMqttClient Client => client ?? throw new InvalidOperationException("The connection is not open.");

    private long BulkBytesRead => channel?.BulkBytesRead ?? 0;

    public static async Task<BrokerConnection> OpenAsync(LinkSettings settings, Caller caller, CancellationToken cancel)
    {
        settings.LoadSecrets(forDaemon: false);
        var connection = new BrokerConnection(settings);
        try
        {
            await connection.GuardAsync(timeout => connection.ConnectAsync(caller, timeout), cancel);
            return connection;
        }
        catch
        {
            connection.Dispose();
            throw;
        }
    }

    /// <summary>How every failure of the link is worded.</summary>
    public static string DescribeFailure(LinkSettings settings, string cause) =>
        $"No link to the broker at {settings}: {cause}.";

    /// <summary>
    /// The retain flag is kept as published, or a retained command would look like any other to a subscriber that was
    /// already there. QoS 0 loses nothing within a clean session, whereas a broker queues unacknowledged messages
    /// behind a small window, and drops the newest.
    /// </summary>
    public Task SubscribeAsync(IEnumerable<string> filters, Action<Delivery> receive, CancellationToken cancel)
    {
        Client.ApplicationMessageReceivedAsync += arrival =>
        {
            MqttApplicationMessage message = arrival.ApplicationMessage;
            receive(new Delivery(message.Topic, message.Payload.ToArray(), message.Retain));
            return Task.CompletedTask;
        };
        return SubscribeAlsoAsync(filters, cancel);
    }

    /// <summary>More topics for the receiver that <see cref="SubscribeAsync"/> was given.</summary>
    public Task SubscribeAlsoAsync(IEnumerable<string> filters, CancellationToken cancel)
    {
        var options = new MqttClientSubscribeOptionsBuilder();
        foreach (string filter in filters)
            options.WithTopicFilter(filter, MqttQualityOfServiceLevel.AtMostOnce, retainAsPublished: true);
        return GuardAsync(timeout => SendSubscribeAsync(options.Build(), timeout), cancel);
    }

    public Task UnsubscribeAsync(IEnumerable<string> filters, CancellationToken cancel)
    {
        var options = new MqttClientUnsubscribeOptions { TopicFilters = [.. filters] };
        return GuardAsync(timeout => Client.UnsubscribeAsync(options, timeout), cancel);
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
            await GuardAsync(timeout => SendPublishAsync(message, timeout), cancel);
        }
        finally
        {
            Interlocked.Add(ref bytesInFlight, -payload.Length);
        }
    }

    public Task PingAsync(CancellationToken cancel) => GuardAsync(Client.PingAsync, cancel);

    /// <summary>
    /// Fails when the broker stops answering. The library's own keep-alive does not notice that while messages flow
    /// out.
    /// </summary>
    public async Task WatchAsync(CancellationToken cancel)
    {
        while (true)
        {
            await Task.Delay(PingInterval, cancel);
            await PingAsync(cancel);
        }
    }

    /// <summary>Leaves without the last will.</summary>
    public Task CloseAsync(CancellationToken cancel) =>
        GuardAsync(timeout => Client.DisconnectAsync(new MqttClientDisconnectOptions(), timeout), cancel);

    public void Dispose()
    {
        client?.Dispose();
        channel?.Dispose();
    }

    private static string DescribeRefusal(MqttClientConnectResult result)
    {
        string? reason = result.ReasonString?.ReplaceLineEndings(" ");
        return result.ResultCode switch
        {
            MqttClientConnectResultCode.NotAuthorized when reason is { Length: > 0 and <= MaxReasonLength } =>
                $"it refused access: {reason}",
            MqttClientConnectResultCode.NotAuthorized or MqttClientConnectResultCode.BadUserNameOrPassword =>
                "it refused the user name or password; check link.username and link.password",
            MqttClientConnectResultCode.ClientIdentifierNotValid when reason == AccessRules.TwinRefusal =>
                $"it is embedded in another daemon that has this vehicleId; {TwinDetector.Remedy}",
            _ => $"it refused the connection ({result.ResultCode})",
        };
    }

    private async Task ConnectAsync(Caller caller, CancellationToken cancel)
    {
        Stream stream = caller.EmbeddedBroker?.ConnectInProcess() ?? await DialAsync(cancel);
        channel = new PacketChannel(stream, caller.MaxPacketBytes);
        client = new MqttClientFactory().CreateMqttClient(channel);

        MqttClientConnectResult result = await LogInAsync(caller, cancel);
        if (result.ResultCode != MqttClientConnectResultCode.Success)
            throw new IOException(DescribeRefusal(result));
        if (result.MaximumPacketSize > 0)
            MaxPayloadBytes = (long)result.MaximumPacketSize.Value - TopicAndHeaderBytes;
    }

    private async Task<Stream> DialAsync(CancellationToken cancel)
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            await socket.ConnectAsync(settings.HostToDial, settings.Port, cancel);
            UnsentLimit.Apply(socket);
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

    private async Task<MqttClientConnectResult> LogInAsync(Caller caller, CancellationToken cancel)
    {
        MqttClientOptions options = OptionsFor(caller);
        try
        {
            return await Client.ConnectAsync(options, cancel);
        }
        catch (Exception error) when (error is MqttCommunicationException or MqttProtocolViolationException)
        {
            throw new IOException(
                settings.Tls is null
                    ? "it hung up; if it expects TLS, set link.tls"
                    : "it hung up after the TLS handshake; it may want a client certificate that its own CA has signed"
            );
        }
    }

    private MqttClientOptions OptionsFor(Caller caller)
    {
        // The embedded broker times a keep-alive by the wall clock, which jumps when it is first set.
        TimeSpan keepAlive = caller.EmbeddedBroker is null ? TimeSpan.FromSeconds(KeepAliveSeconds) : TimeSpan.Zero;
        MqttClientOptionsBuilder options = new MqttClientOptionsBuilder()
            .WithTcpServer(settings.HostToDial, settings.Port)
            .WithProtocolVersion(MqttProtocolVersion.V500)
            .WithClientId(caller.ClientId)
            .WithCleanStart()
            .WithKeepAlivePeriod(keepAlive)
            .WithMaximumPacketSize((uint)caller.MaxPacketBytes);
        if (settings.Login is { } login)
            options.WithCredentials(login.Username, login.Password.Reveal());
        if (caller.Will is { } will)
        {
            options
                .WithWillTopic(will.Topic)
                .WithWillPayload(will.Payload)
                .WithWillRetain()
                .WithWillQualityOfServiceLevel(MqttQualityOfServiceLevel.AtLeastOnce);
        }

        return options.Build();
    }

    private async Task SendSubscribeAsync(MqttClientSubscribeOptions options, CancellationToken cancel)
    {
        MqttClientSubscribeResult result = await Client.SubscribeAsync(options, cancel);
        foreach (MqttClientSubscribeResultItem item in result.Items)
        {
            if (item.ResultCode > MqttClientSubscribeResultCode.GrantedQoS2)
                throw new IOException($"it refused the subscription to {item.TopicFilter.Topic} ({item.ResultCode})");
        }
    }

    private async Task SendPublishAsync(MqttApplicationMessage message, CancellationToken cancel)
    {
        MqttClientPublishResult result = await Client.PublishAsync(message, cancel);
        if (!result.IsSuccess)
        {
            throw new RefusedMessageException(
                $"it refused a message on {message.Topic} ({result.ReasonCode}); check the vehicle's id and the user"
            );
        }
    }

    /// <summary>Runs an exchange with the broker under a time limit, and words its failure.</summary>
    private async Task GuardAsync(Func<CancellationToken, Task> exchange, CancellationToken cancel)
    {
        using var timeout = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        try
        {
            Task work = exchange(timeout.Token);
            await WaitForAnswerAsync(work, cancel);
            if (!work.IsCompleted)
                await timeout.CancelAsync();
            await work.WaitAsync(timeout.Token);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            cancel.ThrowIfCancellationRequested();
            if (timeout.IsCancellationRequested)
                throw new IOException(DescribeFailure(settings, "it does not answer"));
            if (error is RefusedMessageException)
                throw new RefusedMessageException(DescribeFailure(settings, error.Message));

            // The library wraps the socket's errors, so a bare IOException is one of this class's own refusals.
            if (error is not IOException)
                WasClosedByPeer = true;
            string cause = error is MqttClientNotConnectedException or MqttClientDisconnectedException
                ? "it closed the connection"
                : error.GetBaseException().Message.TrimEnd('.');
            throw new IOException(DescribeFailure(settings, cause));
        }
    }

    /// <summary>
    /// Returns when the work has ended or has had its time. An answer waits behind whatever large message is on its
    /// way in, so the time starts anew while one is still arriving.
    /// </summary>
    private async Task WaitForAnswerAsync(Task work, CancellationToken cancel)
    {
        while (true)
        {
            long bulkBytesBefore = BulkBytesRead;
            TimeSpan timeout = PacketChannel.TimeoutFor(Interlocked.Read(ref bytesInFlight));
            await work.WaitAsync(timeout, cancel).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

            bool isBulkArriving = BulkBytesRead > bulkBytesBefore;
            if (work.IsCompleted || cancel.IsCancellationRequested || !isBulkArriving)
                return;
        }
    }
}
