namespace VehiclePlanner.Link;

/// <summary>What a client logs in to the broker with.</summary>
internal sealed record Credentials(string Username, Secret Password);
