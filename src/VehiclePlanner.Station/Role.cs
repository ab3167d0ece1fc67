namespace VehiclePlanner.Station;

/// <summary>What the sender of a request may do.</summary>
internal enum Role
{
    /// <summary>Sees everything, but sends the vehicle nothing, not even a heartbeat.</summary>
    Watcher,
    Operator,
}
