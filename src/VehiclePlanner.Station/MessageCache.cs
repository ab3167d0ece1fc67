namespace VehiclePlanner.Station;

/// <param name="Vehicle">Whose it is.</param>
/// <param name="Topic">The last part of its topic.</param>
/// <param name="Body">A JSON object, or null for a map that has been cleared.</param>
/// <param name="Serial">Rises with every notice.</param>
/// <param name="PostedAt">A timestamp of the monotonic clock.</param>
internal sealed record Notice(string Vehicle, string Topic, byte[] Body, long Serial, long PostedAt);

/// <summary>
/// The newest message of each vehicle's topics. A page asks for what is newer than the last it had, and asks again only when
/// it has dealt with that, so a slow link skips old state and there is no queue to grow.
/// </summary>
internal sealed class MessageCache
{
    private const int MostVehicles = 64;
    private const int MostReplies = 32;

    private readonly List<Notice> notices = [];
    private readonly Lock gate = new();
    private TaskCompletionSource changed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private long serial;

    /// <summary>Serials mean nothing to another run of the station.</summary>
    public string Run { get; } = $"{Random.Shared.NextInt64():x}";

    public void Post(string vehicle, string topic, byte[] body)
    {
        lock (gate)
        {
            if (
                !notices.Exists(notice => notice.Vehicle == vehicle)
                && notices.DistinctBy(notice => notice.Vehicle).Count() >= MostVehicles
            )
                return;
            bool IsSame(Notice notice) => notice.Vehicle == vehicle && notice.Topic == topic;
            if (notices.Count(IsSame) >= (topic == Link.Topic.Reply.Name ? MostReplies : 1))
                notices.RemoveAt(notices.FindIndex(IsSame));
            notices.Add(new(vehicle, topic, body, ++serial, TimeProvider.System.GetTimestamp()));
            changed.SetResult();
            changed = new(TaskCreationOptions.RunContinuationsAsynchronously);
        }
    }

    public Notice? Find(string vehicle, string topic)
    {
        lock (gate)
            return notices.Find(notice => notice.Vehicle == vehicle && notice.Topic == topic);
    }

    /// <summary>The wanted notices after a serial, oldest first. It waits for some, and returns none when its patience ends.</summary>
    public async Task<Notice[]> NewerAsync(long after, Func<Notice, bool> isWanted, CancellationToken patience)
    {
        while (true)
        {
            Task next;
            lock (gate)
            {
                Notice[] newer = [.. notices.Where(notice => notice.Serial > after && isWanted(notice))];
                if (newer.Length > 0 || patience.IsCancellationRequested)
                    return newer;
                next = changed.Task;
            }

            await next.WaitAsync(patience).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }
}
