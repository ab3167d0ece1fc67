namespace VehiclePlanner.Maps;

/// <summary>A file, flag or message that cannot be used. The message names the place and the cause, in words fit for a user.</summary>
/// <param name="message">What is wrong, and where.</param>
public sealed class InputException(string message) : Exception(message)
{
    /// <summary>Users' text for use in a message: quoted, short, and unable to forge a log line or steer a terminal.</summary>
    internal static string Quote(ReadOnlySpan<char> text)
    {
        const int longest = 60;
        string shown = text.Length > longest ? $"{text[..longest]}..." : text.ToString();
        return $"'{string.Concat(shown.Select(letter => char.IsControl(letter) || char.IsSurrogate(letter) ? '?' : letter))}'";
    }
}
