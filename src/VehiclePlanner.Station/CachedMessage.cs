namespace VehiclePlanner.Station;

/// <summary>A vehicle's message, as the station keeps it for the pages.</summary>
/// <param name="Vehicle">Whose it is.</param>
/// <param name="Topic">The last part of its topic.</param>
/// <param name="Body">A JSON object, or null for a map that has been cleared.</param>
/// <param name="Serial">Rises with every message.</param>
/// <param name="PostedAt">A timestamp of the monotonic clock.</param>
internal sealed record CachedMessage(string Vehicle, string Topic, byte[] Body, long Serial, long PostedAt);
