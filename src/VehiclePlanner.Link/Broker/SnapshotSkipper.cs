using System.Buffers;
using MQTTnet;
using MQTTnet.Packets;
using MQTTnet.Server;

namespace VehiclePlanner.Link;

/// <summary>
/// A slow subscriber misses snapshots, which the next one replaces, and so never works through a backlog of old ones.
/// Among its replies it has places kept for a state, which <see cref="StateBacklog"/> fills only as they are sent.
/// </summary>
internal sealed class SnapshotSkipper(MqttServer server)
{
    private const string BacklogKey = "stateBacklog";

    /// <summary>A kept place has this as its sender, followed by the id of the one client that it is for.</summary>
    private const string PlaceKeeperPrefix = "place-for:";

    /// <summary>Readies a subscriber's session, before anything is queued for it.</summary>
    public static void Welcome(ValidatingConnectionEventArgs client) =>
        client.SessionItems[BacklogKey] = new StateBacklog();

    /// <summary>Puts the newest state into a kept place that is about to be sent, or leaves the place out.</summary>
    public static Task FillPlaceAsync(InterceptingPacketEventArgs sending)
    {
        // A real state has no correlation data. A kept place has its number there.
        if (sending.Packet is not MqttPublishPacket { CorrelationData: { } number } packet)
            return Task.CompletedTask;
        if (!Topic.State.Matches(packet.Topic))
            return Task.CompletedTask;

        var backlog = sending.SessionItems[BacklogKey] as StateBacklog;
        MqttApplicationMessage? state = backlog?.Fill(BitConverter.ToInt64(number));
        sending.ProcessPacket = state is not null;
        packet.CorrelationData = null;
        packet.Payload = state?.Payload ?? ReadOnlySequence<byte>.Empty;
        return Task.CompletedTask;
    }

    /// <summary>Decides whether a message joins one subscriber's queue.</summary>
    public async Task FilterAsync(InterceptingClientApplicationMessageEnqueueEventArgs queuing)
    {
        MqttApplicationMessage message = queuing.ApplicationMessage;
        string receiver = queuing.ReceiverClientId;
        bool isState = Topic.State.Matches(message.Topic);
        try
        {
            if (isState && queuing.SenderClientId.StartsWith(PlaceKeeperPrefix, StringComparison.Ordinal))
            {
                queuing.AcceptEnqueue = queuing.SenderClientId == PlaceKeeperPrefix + receiver;
            }
            else if (isState)
            {
                MqttSessionStatus session = await server.GetSessionAsync(receiver);
                if (session.Items[BacklogKey] is StateBacklog backlog)
                    queuing.AcceptEnqueue = backlog.Admits(message, session.PendingApplicationMessagesCount);
            }
            else if (Topic.Scan.Matches(message.Topic) || Topic.Roadmap.Matches(message.Topic))
            {
                MqttSessionStatus session = await server.GetSessionAsync(receiver);
                queuing.AcceptEnqueue = session.PendingApplicationMessagesCount < StateBacklog.MaxQueuedMessages;
            }
            else if (Topic.Reply.Matches(message.Topic))
            {
                await KeepPlaceBeforeAsync(message, await server.GetSessionAsync(receiver));
            }
        }
        catch (InvalidOperationException)
        {
            // The subscriber has just left.
        }
    }

    /// <summary>Published, not put straight into the queue, so that the subscription's options apply.</summary>
    private async Task KeepPlaceBeforeAsync(MqttApplicationMessage reply, MqttSessionStatus session)
    {
        if (session.Items[BacklogKey] is not StateBacklog backlog)
            return;
        bool isAcceptance = ReportWriter.IsAcceptance(reply.Payload.ToArray());
        if (backlog.PlaceBeforeReply(isAcceptance, session.PendingApplicationMessagesCount) is not { } number)
            return;

        var place = new MqttApplicationMessage
        {
            Topic = reply.Topic[..^Topic.Reply.Name.Length] + Topic.State.Name,
            CorrelationData = BitConverter.GetBytes(number),
        };
        var injected = new InjectedMqttApplicationMessage(place) { SenderClientId = PlaceKeeperPrefix + session.Id };
        await server.InjectApplicationMessage(injected);
    }
}
