using System.Collections.Concurrent;

namespace VehiclePlanner;

/// <summary>The thread that waits for the disk, so that no other does. Chores run in order; when too many wait, a new one is refused.</summary>
/// <param name="report">Told why a chore failed or was refused.</param>
internal sealed class DiskWorker(Action<string> report) : IDisposable
{
    private readonly BlockingCollection<Action> chores = new(boundedCapacity: 1024);

    public void Add(Action chore)
    {
        if (!chores.TryAdd(chore))
            report("The disk does not keep up.");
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
                report(error.Message);
            }
        }
    }

    public void Dispose() => chores.Dispose();
}
