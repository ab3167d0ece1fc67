using MQTTnet;

namespace VehiclePlanner.Link;

/// <summary>
/// Holds back the newest state for one subscriber that is behind. Its queue gets numbered places instead of states, so
/// however many replies a flood puts there, no state grows old among them.
/// </summary>
internal sealed class StateBacklog
{
    /// <summary>A subscriber with this many messages waiting is behind.</summary>
    public const int MaxQueuedMessages = 16;

    /// <summary>So many replies are about as large as a state, so each kind gets half of a full link.</summary>
    private const int RepliesPerState = 16;

    private readonly Lock gate = new();
    private MqttApplicationMessage? heldBack;

    // A place has the number of the reply that follows it.
    private long replies;
    private long lastPlaceKept;
    private long lastPlaceSent;

    /// <summary>The replies up to this one have had a state that shows their effect.</summary>
    private long lastReplyShown;

    /// <summary>Whether a state may join the queue. If not, it is held back in place of the one before.</summary>
    public bool Admits(MqttApplicationMessage state, long queuedMessages)
    {
        lock (gate)
        {
            // A place that is still queued could be filled with a newer state than one queued behind it.
            bool isPlaceQueued = lastPlaceKept > lastPlaceSent && queuedMessages > 0;
            bool isBehind = queuedMessages >= MaxQueuedMessages || isPlaceQueued;
            heldBack = isBehind ? state : null;
            return !isBehind;
        }
    }

    /// <summary>
    /// The number of the place to queue before a reply, or null for none. An acceptance must follow the state that
    /// shows its effect, and a long run of replies must not leave the subscriber blind.
    /// </summary>
    public long? PlaceBeforeReply(bool isAcceptance, long queuedMessages)
    {
        lock (gate)
        {
            replies++;
            bool lacksEffect = isAcceptance && heldBack is not null;
            bool breaksLongRun = queuedMessages >= MaxQueuedMessages && IsRegular(replies);
            if (!lacksEffect && !breaksLongRun)
                return null;
            lastPlaceKept = replies;
            return replies;
        }
    }

    /// <summary>The state for a place that has reached the head of the queue. Null if none is needed there.</summary>
    public MqttApplicationMessage? Fill(long place)
    {
        lock (gate)
        {
            lastPlaceSent = place;
            bool isNeeded = place > lastReplyShown || IsRegular(place);
            if (!isNeeded || heldBack is null)
                return null;
            MqttApplicationMessage state = heldBack;
            heldBack = null;
            lastReplyShown = replies;
            return state;
        }
    }

    private static bool IsRegular(long place) => place % RepliesPerState == 0;
}
