using System.Buffers;
using MQTTnet;
using MQTTnet.Server;

namespace VehiclePlanner.Link;

/// <summary>
/// A slow subscriber misses snapshots, which the next one replaces, and so never works through a backlog of old ones.
/// It still gets the state that shows a command's effect before the reply. A refusal brings none, or a flood would
/// build that backlog.
/// </summary>
internal sealed class SnapshotSkipper(MqttServer server)
{
    private const int MaxQueuedMessages = 16;
    private const string MissedStateKey = "missedState";

    /// <summary>A resent state has this as its sender, followed by the id of the one client that it is for.</summary>
    private const string ResenderPrefix = "resent-to:";

    /// <summary>Decides whether a message joins one subscriber's queue.</summary>
    public async Task FilterAsync(InterceptingClientApplicationMessageEnqueueEventArgs queuing)
    {
        MqttApplicationMessage message = queuing.ApplicationMessage;
        string receiver = queuing.ReceiverClientId;
        bool isState = Topic.State.Matches(message.Topic);
        try
        {
            if (isState && queuing.SenderClientId.StartsWith(ResenderPrefix, StringComparison.Ordinal))
            {
                queuing.AcceptEnqueue = queuing.SenderClientId == ResenderPrefix + receiver;
            }
            else if (isState || Topic.Scan.Matches(message.Topic) || Topic.Roadmap.Matches(message.Topic))
            {
                MqttSessionStatus session = await server.GetSessionAsync(receiver);
                queuing.AcceptEnqueue = session.PendingApplicationMessagesCount < MaxQueuedMessages;
                if (isState)
                    session.Items[MissedStateKey] = queuing.AcceptEnqueue ? null : message;
            }
            else if (Topic.Reply.Matches(message.Topic) && ReportWriter.IsAcceptance(message.Payload.ToArray()))
            {
                await ResendMissedStateAsync(await server.GetSessionAsync(receiver));
            }
        }
        catch (InvalidOperationException)
        {
            // The subscriber has just left.
        }
    }

    /// <summary>Published anew, not put straight into the queue, so that the subscription's options apply.</summary>
    private async Task ResendMissedStateAsync(MqttSessionStatus session)
    {
        if (session.Items[MissedStateKey] is not MqttApplicationMessage state)
            return;
        session.Items[MissedStateKey] = null;
        var resent = new InjectedMqttApplicationMessage(state) { SenderClientId = ResenderPrefix + session.Id };
        await server.InjectApplicationMessage(resent);
    }
}
