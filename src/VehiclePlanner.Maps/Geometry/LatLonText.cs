using System.Text.RegularExpressions;

namespace VehiclePlanner.Maps;

/// <summary>
/// Latitudes and longitudes as people copy them: <c>48.1, -11.5</c>, <c>48.1 N 11.5 W</c>, <c>N48 06.000 W11 30.000</c>
/// or <c>48°06'00"N 11°30'00"W</c>. What could mean two places is refused.
/// </summary>
internal static partial class LatLonText
{
    private const string Number = @"[0-9]{1,3}(?:\.[0-9]*)?";

    /// <summary>Both in one text. With their letters they may come in either order.</summary>
    public static LatLon Pair(Field field)
    {
        string text = field.Text(DocumentLimits.NameLength).Trim().Trim('(', ')', '[', ']').Trim();
        if (Halves(text) is not [string first, string second])
            throw field.Error(
                "must be LATITUDE,LONGITUDE, such as 48.1,-11.5 or '48.1 N, 11.5 W', with decimal points within "
                    + $"the numbers, not {UserText.Quote(text)}."
            );
        bool isSwapped = first.AsSpan().ContainsAny("EWew") && second.AsSpan().ContainsAny("NSns");
        Field latitude = Field.Scalar(field.Place, $"{field.Path} latitude", isSwapped ? second : first);
        Field longitude = Field.Scalar(field.Place, $"{field.Path} longitude", isSwapped ? first : second);
        return new LatLon(Latitude(latitude), Longitude(longitude));
    }

    public static double Latitude(Field field) => Degrees(field, 90, "NS");

    public static double Longitude(Field field) => Degrees(field, 180, "EW");

    private static string[] Halves(string text)
    {
        if (text.AsSpan().ContainsAny(',', ';'))
            return text.Split([',', ';'], StringSplitOptions.TrimEntries);
        if (Lettered().Match(text) is { Success: true } match)
            return [match.Groups["first"].Value, match.Groups["second"].Value];
        return text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
    }

    /// <param name="field">The text.</param>
    /// <param name="max">The most degrees either way.</param>
    /// <param name="letters">That of the positive side, and that of the negative.</param>
    private static double Degrees(Field field, double max, string letters)
    {
        string text = field.Text(DocumentLimits.NameLength).Trim();
        Match match = Angle().Match(text);
        if (Numbers.TryParse(text, out _) || !match.Success)
            return field.Number(-max, max);

        double Part(string name) => Numbers.TryParse(match.Groups[name].Value, out double value) ? value : 0;

        string letter = (match.Groups["before"].Value + match.Groups["after"].Value).ToUpperInvariant();
        bool hasMinus = match.Groups["minus"].Success;
        if (letter.Length > 1 || !letters.Contains(letter, StringComparison.Ordinal))
            throw field.Error($"can have the letter {letters[0]} or {letters[1]}, not {UserText.Quote(letter)}.");
        if (hasMinus && letter.Length > 0)
            throw field.Error($"has both a minus sign and the letter {letter}. Give one of them.");

        // Bare numbers with a space between them may as well be one number that has been mistyped.
        bool isMarked = letter.Length > 0 || match.Groups["mark"].Success;
        bool hasEarlyFraction =
            (match.Groups["minutes"].Success && !double.IsInteger(Part("degrees")))
            || (match.Groups["seconds"].Success && !double.IsInteger(Part("minutes")));
        double degrees = Part("degrees") + Part("minutes") / 60 + Part("seconds") / 3600;
        if (!isMarked || hasEarlyFraction || Part("minutes") >= 60 || Part("seconds") >= 60 || degrees > max)
            throw field.Error(
                $"must be up to {max} degrees, with any minutes and seconds below 60, not {UserText.Quote(text)}."
            );
        return hasMinus || letter == letters[1..] ? -degrees : degrees;
    }

    [GeneratedRegex(
        @"^(?:(?<first>[NSEW][^NSEW]+)(?<second>[NSEW][^NSEW]+)|(?<first>[^NSEW]+[NSEW])(?<second>[^NSEW]+[NSEW]))$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Lettered();

    [GeneratedRegex(
        $"""^(?<before>[NSEW])?\s*(?:(?<minus>[-−])|\+)?(?<degrees>(?>{Number}))(?![0-9])\s*(?<mark>[°º˚:])?"""
            + $"""(?:\s*(?<minutes>(?>{Number}))\s*['′’:]?(?:\s*(?<seconds>(?>{Number}))\s*(?:["″”]|'')?)?)?\s*(?<after>[NSEW])?$""",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Angle();
}
