using System.Buffers;
using MQTTnet;
using MQTTnet.Server;

namespace VehiclePlanner.Link;

/// <summary>
/// A slow subscriber misses snapshots, which the next one replaces, and so never works through a backlog of old ones.
/// It still gets the state that shows a command's effect before the reply. A refusal brings none, or a flood would build that backlog.
/// </summary>
internal sealed class SnapshotSkipper(MqttServer server)
{
    private const int MostQueued = 16;
    private const string MissedStateKey = "missedState";
    private const string ResenderPrefix = "resent-to:";

    public async Task ScreenAsync(InterceptingClientApplicationMessageEnqueueEventArgs queuing)
    {
        (MqttApplicationMessage message, string receiver) = (queuing.ApplicationMessage, queuing.ReceiverClientId);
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
                queuing.AcceptEnqueue = session.PendingApplicationMessagesCount < MostQueued;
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
            // It has just left.
        }
    }

    /// <summary>Published anew, not put straight into the queue, so that the subscription's options apply.</summary>
    private async Task ResendMissedStateAsync(MqttSessionStatus session)
    {
        if (session.Items[MissedStateKey] is not MqttApplicationMessage state)
            return;
        session.Items[MissedStateKey] = null;
        await server.InjectApplicationMessage(new(state) { SenderClientId = ResenderPrefix + session.Id });
    }
}
