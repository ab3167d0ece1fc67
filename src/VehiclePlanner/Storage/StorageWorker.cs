using VehiclePlanner.Mission;

namespace VehiclePlanner;

/// <summary>
/// The thread that waits for the disk, so that no other does. It keeps the newest change to each item until that has
/// been stored, and holds back the replies that promise it. A change that cannot be stored stays in force.
/// </summary>
/// <param name="store">The state directory.</param>
/// <param name="storedRevision">Of the threats that are on the disk now.</param>
/// <param name="warnings">Told which items are not stored.</param>
/// <param name="send">Takes each reply exactly once, from any thread.</param>
internal sealed class StorageWorker(StateStore store, int storedRevision, HostWarnings warnings, Action<Reply> send)
    : IDisposable
{
    public const int MaxWaitingReplies = 1024;

    private const string TooSlow = "The disk does not keep up.";

    private readonly Lock gate = new();
    private readonly AutoResetEvent wake = new(false);

    /// <summary>For each item that differs from what is on the disk, the action that stores it.</summary>
    private readonly Dictionary<StoredItem, Action> unstored = [];
    private readonly Queue<Reply> waitingReplies = [];
    private int newestRevision = storedRevision;
    private bool isMissionMarked = store.HasMissionMark;
    private volatile bool isMissionUnderWay = store.HasMissionMark;
    private volatile bool isFinishing;

    /// <summary>How long after a failed save the next is tried, unless a command prompts one sooner.</summary>
    public TimeSpan RetryAfter { get; init; } = TimeSpan.FromSeconds(5);

    /// <summary>Of the zones that are on the disk, or on their way there.</summary>
    public int ZonesRevision { get; set; }

    /// <summary>Has what a report changes stored, if anything. Called by the control loop.</summary>
    public void Note(Report report)
    {
        switch (report)
        {
            case ThreatSet threats when threats.Revision != newestRevision:
                newestRevision = threats.Revision;
                Schedule(StoredItem.Threats, () => store.Save(threats));
                break;
            case ZonesInForce zones when zones.Revision != ZonesRevision:
                ZonesRevision = zones.Revision;
                Schedule(StoredItem.Zones, () => store.Save(zones));
                break;
            case GeoMap map:
                Schedule(StoredItem.Map, () => store.Save(map));
                warnings.ClearDamagedMap();
                break;
            case StateReport state:
                NoteMission(isUnderWay: state.Following is not null);
                break;
        }
    }

    /// <summary>Sends a reply once its item is on the disk, or as a refusal once that has failed.</summary>
    public void SendWhenStored(Reply reply)
    {
        bool mayWait;
        lock (gate)
        {
            mayWait = !isFinishing && waitingReplies.Count < MaxWaitingReplies;
            if (mayWait)
                waitingReplies.Enqueue(reply);
        }

        if (mayWait)
            wake.Set();
        else
            SendWithoutWaiting(reply);
    }

    /// <summary><see cref="Run"/> ends after a last try at all that is not stored.</summary>
    public void Finish()
    {
        lock (gate)
            isFinishing = true;
        wake.Set();
    }

    /// <summary>Answers whoever still waits, when the daemon can wait no longer for a disk that hangs.</summary>
    public void StopWaiting()
    {
        while (TakeWaitingReply() is { } reply)
            SendWithoutWaiting(reply);
    }

    public void Run()
    {
        while (!isFinishing)
        {
            bool isAllStored = StoreAndReply();
            wake.WaitOne(isAllStored ? Timeout.InfiniteTimeSpan : RetryAfter);
        }

        StoreAndReply();
    }

    /// <summary>One round of <see cref="Run"/>.</summary>
    /// <returns>False if a save failed.</returns>
    public bool StoreAndReply()
    {
        // A change is noted before its reply, so the replies that wait now are all covered by the changes taken here.
        KeyValuePair<StoredItem, Action>[] changes;
        int coveredReplies;
        lock (gate)
        {
            changes = [.. unstored];
            coveredReplies = waitingReplies.Count;
        }

        Dictionary<StoredItem, string> failures = [];
        foreach ((StoredItem item, Action save) in changes)
        {
            if (TryStore(item, save) is { } cause)
                failures[item] = cause;
        }

        for (int sent = 0; sent < coveredReplies && TakeWaitingReply() is { } reply; sent++)
        {
            if (reply.Stores is { } item && failures.TryGetValue(item, out string? cause))
                send(AsNotStored(reply, cause));
            else
                send(reply);
        }

        StoreMissionMark();
        return failures.Count == 0;
    }

    public void Dispose() => wake.Dispose();

    /// <summary>A command that was refused changed nothing, and keeps its own reason.</summary>
    private static Reply AsNotStored(Reply reply, string cause)
    {
        if (reply.Refusal is not null)
            return reply;
        string message = $"The change is in force, but is not stored, and would be lost at a restart: {cause}";
        return reply with { Refusal = new Refusal(RefusalReason.NotReady, message) };
    }

    private void Schedule(StoredItem item, Action save)
    {
        lock (gate)
            unstored[item] = save;
        wake.Set();
    }

    private void NoteMission(bool isUnderWay)
    {
        if (isUnderWay == isMissionUnderWay)
            return;
        isMissionUnderWay = isUnderWay;
        wake.Set();
    }

    private void StoreMissionMark()
    {
        bool isUnderWay = isMissionUnderWay;
        if (isUnderWay == isMissionMarked)
            return;
        store.MarkMission(isUnderWay);
        isMissionMarked = isUnderWay;
    }

    /// <returns>Why it failed; null if it is stored.</returns>
    private string? TryStore(StoredItem item, Action save)
    {
        try
        {
            save();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            warnings.ReportNotStored(item, error.Message);
            return error.Message;
        }

        lock (gate)
        {
            // A newer change may have come while the disk was busy with this one.
            if (ReferenceEquals(unstored[item], save))
            {
                unstored.Remove(item);
                warnings.ClearNotStored(item);
            }
        }

        return null;
    }

    private Reply? TakeWaitingReply()
    {
        lock (gate)
            return waitingReplies.TryDequeue(out Reply? reply) ? reply : null;
    }

    private void SendWithoutWaiting(Reply reply)
    {
        lock (gate)
        {
            if (reply.Stores is { } item && unstored.ContainsKey(item))
            {
                warnings.ReportNotStored(item, TooSlow);
                reply = AsNotStored(reply, TooSlow);
            }
        }

        send(reply);
    }
}
