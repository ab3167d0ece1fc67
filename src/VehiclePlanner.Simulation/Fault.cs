namespace VehiclePlanner.Simulation;

/// <summary>What can go wrong with a simulated device or its cable.</summary>
internal enum Fault
{
    None,

    /// <summary>It neither speaks nor hears, and then starts afresh.</summary>
    Off,

    /// <summary>It speaks well, but its measurement never changes.</summary>
    Frozen,

    /// <summary>As many bytes as usual, all random.</summary>
    Garbage,

    /// <summary>It speaks only for a moment in every period.</summary>
    Slow,

    /// <summary>Nothing is lost, but reads end at random places.</summary>
    Split,

    /// <summary>Nothing is lost, but all of it comes late.</summary>
    Delayed,

    /// <summary>The port itself is gone.</summary>
    Unplugged,
}
