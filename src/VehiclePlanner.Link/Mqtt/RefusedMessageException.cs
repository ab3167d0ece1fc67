namespace VehiclePlanner.Link;

/// <summary>The broker would not take one message. The connection itself is sound.</summary>
internal sealed class RefusedMessageException(string message) : IOException(message);
