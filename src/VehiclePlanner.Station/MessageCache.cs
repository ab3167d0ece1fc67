namespace VehiclePlanner.Station;

/// <summary>
/// The newest message of each vehicle's topics. A page asks for what is newer than the last it had, and asks again only
/// when it has dealt with that, so a slow link skips old state and there is no queue to grow.
/// </summary>
internal sealed class MessageCache
{
    private const int MaxVehicles = 64;
    private const int MaxReplies = 32;

    private readonly List<CachedMessage> messages = [];
    private readonly Lock gate = new();
    private TaskCompletionSource changed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private long serial;

    /// <summary>Tells one run of the station from another, whose serials mean nothing here.</summary>
    public string RunId { get; } = $"{Random.Shared.NextInt64():x}";

    public void Post(string vehicle, string topic, byte[] body)
    {
        bool IsSameTopic(CachedMessage message) => message.Vehicle == vehicle && message.Topic == topic;

        lock (gate)
        {
            if (!HasRoomFor(vehicle))
                return;
            int maxKept = topic == Link.Topic.Reply.Name ? MaxReplies : 1;
            if (messages.Count(IsSameTopic) >= maxKept)
                messages.RemoveAt(messages.FindIndex(IsSameTopic));

            serial++;
            messages.Add(new CachedMessage(vehicle, topic, body, serial, TimeProvider.System.GetTimestamp()));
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

    private bool HasRoomFor(string vehicle)
    {
        bool isKnown = messages.Exists(message => message.Vehicle == vehicle);
        return isKnown || messages.DistinctBy(message => message.Vehicle).Count() < MaxVehicles;
    }
}
