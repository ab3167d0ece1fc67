using System.Collections.Concurrent;
using VehiclePlanner.Mission;

namespace VehiclePlanner;

/// <summary>The thread that waits for the disk, so that no other does. Chores run in order; when too many wait, a new one is refused.</summary>
internal sealed class StorageWorker(StateStore store, int storedRevision, HostWarnings notices) : IDisposable
{
    private readonly BlockingCollection<Action> chores = new(boundedCapacity: 1024);
    private bool isMarked = store.HasMissionMark;

    /// <summary>Stores what a report changes, if anything. Called by the control loop.</summary>
    public void Note(Report report)
    {
        if (report is ThreatSet threats && threats.Revision != storedRevision)
        {
            storedRevision = threats.Revision;
            Save(() => store.Save(threats));
        }
        else if (report is GeoMap chart)
        {
            Save(() => store.Save(chart));
            notices.OfDamagedMap(null);
        }
        else if (report is StateReport state && isMarked != state.Following is not null)
        {
            isMarked = !isMarked;
            Then(() => store.MarkMission(state.Following is not null));
        }
    }

    /// <summary>Runs an action once all that was noted before it is on the disk.</summary>
    public void Then(Action chore)
    {
        if (!chores.TryAdd(chore))
            notices.OfStorage("The disk does not keep up.");
    }

    /// <summary><see cref="Run"/> ends once the waiting chores are done.</summary>
    public void Finish() => chores.CompleteAdding();

    public void Run()
    {
        foreach (Action chore in chores.GetConsumingEnumerable())
        {
            try
            {
                chore();
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                notices.OfStorage(error.Message);
            }
        }
    }

    public void Dispose() => chores.Dispose();

    private void Save(Action save) =>
        Then(() =>
        {
            save();
            notices.OfStorage(null);
        });
}
