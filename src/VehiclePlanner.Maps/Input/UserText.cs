using System.Text;

namespace VehiclePlanner.Maps;

/// <summary>Text that somebody else wrote, made unable to forge a log line, steer a terminal or spoil XML.</summary>
internal static class UserText
{
    private const int MaxQuotedLength = 60;

    /// <summary>For use in a message: quoted, and short.</summary>
    public static string Quote(ReadOnlySpan<char> text)
    {
        string shortened = text.Length > MaxQuotedLength ? $"{text[..MaxQuotedLength]}..." : text.ToString();
        return $"'{Sanitize(shortened)}'";
    }

    public static string Sanitize(string text) =>
        string.Concat(text.EnumerateRunes().Select(letter => IsUnsafe(letter) ? "?" : letter.ToString()));

    /// <summary>Controls, line separators, overrides of the writing direction, and what XML forbids.</summary>
    private static bool IsUnsafe(Rune letter) =>
        Rune.IsControl(letter)
        || letter.Value is (>= 0x2028 and <= 0x202E) or (>= 0x2066 and <= 0x2069) or 0xFFFE or 0xFFFF;
}
