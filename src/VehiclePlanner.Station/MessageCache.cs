namespace VehiclePlanner.Station;

/// <summary>
/// The newest message of each vehicle's topics. A page asks for what is newer than the last it had, and asks again only
/// when it has dealt with that, so a slow link skips old state and there is no queue to grow.
/// </summary>
internal sealed class MessageCache(string preferredVehicle, TimeProvider clock)
{
    /// <summary>Of vehicles that are not on the roster, only the connection's status is kept, for the menu.</summary>
    private const int MaxOtherVehicles = 64;
    private const int MaxReplies = 32;

    private readonly List<CachedMessage> messages = [];
    private readonly Roster roster = new(preferredVehicle, clock);
    private readonly Lock gate = new();
    private TaskCompletionSource changed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private TaskCompletionSource rosterChanged = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private long serial;

    /// <summary>Tells one run of the station from another, whose serials mean nothing here.</summary>
    public string RunId { get; } = $"{Random.Shared.NextInt64():x}";

    /// <summary>Puts a vehicle on the roster, because it has sent a state or because a page shows it.</summary>
    public void Want(string vehicle, bool isLive)
    {
        lock (gate)
        {
            if (!roster.Want(vehicle, isLive))
                return;
            messages.RemoveAll(message => message.Topic != Link.Topic.Connection.Name && IsOfOther(message));
            rosterChanged.SetResult();
            rosterChanged = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        }
    }

    /// <summary>The vehicles on the roster, and a task that completes when they change.</summary>
    public (Roster.Member[] Members, Task Changed) ReadRoster()
    {
        lock (gate)
            return ([.. roster.Members], rosterChanged.Task);
    }

    public void Post(string vehicle, string topic, byte[] body)
    {
        bool IsSameTopic(CachedMessage message) => message.Vehicle == vehicle && message.Topic == topic;

        lock (gate)
        {
            bool isOnRoster = roster.Has(vehicle);
            if (!isOnRoster && topic != Link.Topic.Connection.Name)
                return;
            int maxKept = topic == Link.Topic.Reply.Name ? MaxReplies : 1;
            if (messages.Count(IsSameTopic) >= maxKept)
                messages.RemoveAt(messages.FindIndex(IsSameTopic));
            while (!isOnRoster && messages.Count(IsOfOther) >= MaxOtherVehicles)
                messages.RemoveAt(messages.FindIndex(IsOfOther));

            serial++;
            messages.Add(new CachedMessage(vehicle, topic, body, serial, clock.GetTimestamp()));
            changed.SetResult();
            changed = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        }
    }

    public CachedMessage? Find(string vehicle, string topic)
    {
        lock (gate)
            return messages.Find(message => message.Vehicle == vehicle && message.Topic == topic);
    }

    /// <summary>
    /// The wanted messages after a serial, oldest first. It waits for some, and returns none at the timeout.
    /// </summary>
    public async Task<CachedMessage[]> NewerAsync(
        long after,
        Func<CachedMessage, bool> isWanted,
        CancellationToken timeout
    )
    {
        while (true)
        {
            Task nextChange;
            lock (gate)
            {
                CachedMessage[] newer = [.. messages.Where(message => message.Serial > after && isWanted(message))];
                if (newer.Length > 0 || timeout.IsCancellationRequested)
                    return newer;
                nextChange = changed.Task;
            }

            await nextChange.WaitAsync(timeout).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private bool IsOfOther(CachedMessage message) => !roster.Has(message.Vehicle);
}
