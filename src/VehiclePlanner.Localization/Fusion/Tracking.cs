namespace VehiclePlanner.Localization;

/// <summary>How the scans stand with the map.</summary>
internal enum Tracking
{
    /// <summary>The scans have not been tied to the map yet.</summary>
    Searching,

    /// <summary>The scans fit the map.</summary>
    Locked,

    /// <summary>Locked, but the newest scans show too little of the map, so the other sensors carry the pose.</summary>
    Coasting,

    /// <summary>The scans contradicted the map.</summary>
    Lost,
}
