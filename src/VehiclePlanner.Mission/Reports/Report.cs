namespace VehiclePlanner.Mission;

/// <summary>
/// Something that the vehicle tells the world. Reports never change, so any thread may serialize them.
/// </summary>
internal abstract record Report;
