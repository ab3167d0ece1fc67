using VehiclePlanner.Localization;

namespace VehiclePlanner.Mission;

/// <summary>Where other threads leave commands and the planner's results for the control loop, in order.</summary>
/// <param name="wake">Called after each arrival, so that the loop need not wait for its next tick.</param>
internal sealed class MissionInbox(Action wake)
{
    private const int MaxCommands = 64;

    private readonly Lock gate = new();
    private List<object> arrived = [];
    private List<object> taken = [];

    /// <summary>Refuses a command while too many wait, but never a stop: that replaces the oldest like it.</summary>
    public bool TryPut(Command command)
    {
        lock (gate)
        {
            if (arrived.Count >= MaxCommands && command.Order is not Stop)
                return false;
            if (arrived.Count >= 2 * MaxCommands)
                RemoveOldestLike(command);
            arrived.Add(command);
        }

        wake();
        return true;
    }

    /// <summary>Dropped while the loop is behind, so that heartbeats never crowd out a command.</summary>
    public void Put(Heartbeat heartbeat)
    {
        lock (gate)
        {
            if (arrived.Count < MaxCommands / 2)
                arrived.Add(heartbeat);
        }
    }

    public void Put(PlanResult result) => Add(result);

    public void Put(MapResult result) => Add(result);

    public void Put(PreparedMap map) => Add(map);

    /// <summary>Valid until the next call.</summary>
    public List<object> TakeAll()
    {
        taken.Clear();
        lock (gate)
            (arrived, taken) = (taken, arrived);
        return taken;
    }

    private void RemoveOldestLike(Command command)
    {
        int oldest = arrived.FindIndex(other => other is Command waiting && waiting.Order == command.Order);
        if (oldest >= 0)
            arrived.RemoveAt(oldest);
    }

    private void Add(object item)
    {
        lock (gate)
            arrived.Add(item);
        wake();
    }
}
