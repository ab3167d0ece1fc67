using System.Globalization;

namespace VehiclePlanner.Maps;

/// <summary>Numbers as people type them, the same under every locale.</summary>
internal static class Numbers
{
    public static bool TryParse(ReadOnlySpan<char> text, out double value)
    {
        // Maps and word processors write a true minus sign.
        if (text.TrimStart() is ['\u2212', .. var rest])
            text = string.Concat("-", rest);
        return double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value)
            && double.IsFinite(value);
    }

    /// <summary>
    /// Why <paramref name="text"/> will not do, as the end of a sentence whose subject is the value's name.
    /// </summary>
    public static string Complaint(ReadOnlySpan<char> text, double min, double max, bool whole = false)
    {
        string kind = whole ? "a whole number" : "a number";
        if (text.IsWhiteSpace())
            return $"is missing; it must be {kind}.";
        if (TryParse(text, out _))
            return FormattableString.Invariant(
                $"must be {kind} from {min:0.#########} to {max:0.#########}, not {text.Trim().ToString()}."
            );
        string hint = text.Contains(',') ? " Write a decimal point, not a comma, and no thousands separator." : "";
        return $"must be {kind}, not {UserText.Quote(text)}.{hint}";
    }
}
