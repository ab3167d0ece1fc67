namespace VehiclePlanner.Mission;

/// <param name="Id">Null if the command's id could not be read.</param>
/// <param name="Refusal">Null if it was accepted.</param>
internal sealed record Reply(string? Id, Refusal? Refusal) : Report
{
    /// <summary>What the command changed that must be on the disk before the reply is sent.</summary>
    public StoredItem? Stores { get; init; }

    /// <summary>Whether it answers a pause or a cancel.</summary>
    public bool IsToStop { get; init; }

    /// <summary>Whether it answers a command that had come before.</summary>
    public bool IsToRepeat { get; init; }
}

/// <summary>What the vehicle keeps across restarts.</summary>
internal enum StoredItem
{
    Threats,
    Zones,
    Map,
}
