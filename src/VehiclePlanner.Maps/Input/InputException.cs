using System.Text;

namespace VehiclePlanner.Maps;

/// <summary>A file, flag or message that cannot be used. The message names the place and the cause, in words fit for a user.</summary>
/// <param name="message">What is wrong, and where.</param>
public sealed class InputException(string message) : Exception(message)
{
    /// <summary>Users' text for use in a message: quoted, short, and unable to forge a log line or steer a terminal.</summary>
    internal static string Quote(ReadOnlySpan<char> text)
    {
        const int longest = 60;
        return $"'{Harmless(text.Length > longest ? $"{text[..longest]}..." : text.ToString())}'";
    }

    internal static string Harmless(string text) => string.Concat(text.EnumerateRunes()
        .Select(letter => Rune.IsControl(letter) || letter.Value is 0x2028 or 0x2029 or 0xFFFE or 0xFFFF ? "?" : letter.ToString()));
}
