using System.Text;

namespace VehiclePlanner.Maps;

/// <summary>Text that somebody else wrote, made unable to forge a log line, steer a terminal or spoil XML.</summary>
internal static class UserText
{
    /// <summary>For use in a message: quoted, and short.</summary>
    public static string Quote(ReadOnlySpan<char> text)
    {
        const int longest = 60;
        return $"'{Harmless(text.Length > longest ? $"{text[..longest]}..." : text.ToString())}'";
    }

    public static string Harmless(string text) =>
        string.Concat(text.EnumerateRunes().Select(letter => Steers(letter) ? "?" : letter.ToString()));

    /// <summary>Controls, line separators, overrides of the writing direction, and what XML forbids.</summary>
    private static bool Steers(Rune letter) =>
        Rune.IsControl(letter)
        || letter.Value is (>= 0x2028 and <= 0x202E) or (>= 0x2066 and <= 0x2069) or 0xFFFE or 0xFFFF;
}
