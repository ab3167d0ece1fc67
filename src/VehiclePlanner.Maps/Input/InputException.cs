namespace VehiclePlanner.Maps;

/// <summary>
/// A file, flag or message that cannot be used. The message names the place and the cause, in words fit for a user.
/// </summary>
/// <param name="message">What is wrong, and where.</param>
public sealed class InputException(string message) : Exception(message);
