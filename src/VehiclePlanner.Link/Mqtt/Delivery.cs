namespace VehiclePlanner.Link;

/// <summary>A message as it arrives from the broker.</summary>
internal readonly record struct Delivery(string Topic, byte[] Payload, bool IsRetained);
