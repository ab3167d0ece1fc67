using System.Globalization;
using System.Text;
using Iot.Device.Nmea0183;
using Iot.Device.Nmea0183.Sentences;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Devices;

/// <summary>
/// Decodes a framed sentence through Iot.Device.Bindings. The binding is lenient: it calls a sentence with no fix
/// valid, reads an empty field as zero and takes exponents. So every field is vetted here first, and it never sees the
/// date or time.
/// </summary>
internal static class NmeaDecoder
{
    private const double MetresPerSecondPerKnot = 1852.0 / 3600;
    private const double MaxSigmaMetres = 1e9;
    private const int MaxFields = 14;
    private const int TalkerLetters = 2;
    private const int AddressLetters = 5;

    // A mode letter's place here is its GGA quality.
    private const string ModeLetters = "NADPRFEMS";
    private const string ModeLettersBestFirst = "RFDPAEMS";

    public static NmeaSentence Decode(ReadOnlySpan<byte> frame)
    {
        string text = Encoding.ASCII.GetString(frame);
        string address = text[1..text.AsSpan().IndexOfAny(',', '*')];
        bool isProprietary = address.Length != AddressLetters || address[0] == 'P';
        if (isProprietary)
            return new NmeaSentence(address);
        string type = address[TalkerLetters..];
        if (type is not ("GGA" or "RMC" or "GNS" or "VTG" or "HDT" or "THS" or "GST"))
            return new NmeaSentence(type);
        try
        {
            return DecodeFields(type, text);
        }
        catch (Exception error)
            when (error is FormatException or ArgumentException or OverflowException or InvalidOperationException)
        {
            return new MalformedSentence(type);
        }
    }

    private static NmeaSentence DecodeFields(string type, string text)
    {
        string withUpperCaseChecksum = text[..^2] + text[^2..].ToUpperInvariant();
        TalkerSentence? sentence = TalkerSentence.FromSentenceString(withUpperCaseChecksum, out _);
        if (sentence is null)
            return new MalformedSentence(type);

        // Trailing fields may be missing.
        string[] fields = [.. sentence.Fields, .. Enumerable.Repeat("", MaxFields)];
        TalkerId talker = sentence.TalkerId;
        return type switch
        {
            "GGA" => Gga(talker, fields),
            "RMC" => Rmc(talker, fields),
            "GNS" => Gns(talker, fields),
            "VTG" => Vtg(fields),
            "HDT" => Heading(type, talker, degrees: fields[0]),
            "THS" => Ths(talker, fields),
            _ => Gst(fields),
        };
    }

    private static NmeaSentence Gga(TalkerId talker, string[] fields)
    {
        int quality = (int)(Number(fields[5], FixQuality.None, FixQuality.Sbas) ?? FixQuality.None);
        return Fix("GGA", talker, utc: fields[0], position: fields[1..5], quality, details: fields[6..9]);
    }

    private static NmeaSentence Gns(TalkerId talker, string[] fields)
    {
        // There is a letter for each satellite system, and the best one counts.
        string modes = fields[5];
        char best = ModeLettersBestFirst.FirstOrDefault(modes.Contains, 'N');
        int quality = ModeLetters.IndexOf(best);
        return Fix("GNS", talker, utc: fields[0], position: fields[1..5], quality, details: fields[6..9]);
    }

    private static NmeaSentence Rmc(TalkerId talker, string[] fields)
    {
        int quality = RmcQuality(status: fields[1], mode: fields[11]);
        NmeaSentence sentence = Fix("RMC", talker, utc: fields[0], position: fields[2..6], quality, ["", "", ""]);
        if (sentence is FixSentence fix)
            return fix with { Course = Course(degrees: fields[7], knots: fields[6]) };
        return sentence;
    }

    /// <summary>Older receivers send no mode letter.</summary>
    private static int RmcQuality(string status, string mode)
    {
        if (status != "A")
            return FixQuality.None;
        return mode.Length == 1 ? ModeLetters.IndexOf(mode[0]) : FixQuality.Autonomous;
    }

    private static NmeaSentence Vtg(string[] fields)
    {
        bool isMeasured = fields[8] is "" or "A" or "D" or "P" or "R" or "F";

        // The old form has no letters for the units between its numbers.
        bool isOldForm = fields[1] != "T" && fields[4] == "";
        string knots = isOldForm ? fields[2] : fields[4];
        if (isMeasured && Course(degrees: fields[0], knots) is { } course)
            return new CourseSentence(course.Degrees, course.Speed);
        return new NmeaSentence("VTG");
    }

    private static NmeaSentence Ths(TalkerId talker, string[] fields)
    {
        bool isMeasured = fields[1] is "A" or "D" or "R" or "F";
        return isMeasured ? Heading("THS", talker, degrees: fields[0]) : new NmeaSentence("THS");
    }

    private static NmeaSentence Heading(string type, TalkerId talker, string degrees)
    {
        if (Number(degrees, 0, 360) is null)
            return new NmeaSentence(type);
        var parsed = new HeadingTrue(talker, [degrees, "T"], DateTimeOffset.UnixEpoch);
        return new HeadingSentence(type, parsed.Angle.Degrees);
    }

    private static NmeaSentence Gst(string[] fields)
    {
        double northSigma = Number(fields[5], 0, MaxSigmaMetres) ?? 0;
        if (northSigma == 0)
            return new NmeaSentence("GST");
        double eastSigma = Number(fields[6], 0, MaxSigmaMetres) ?? 0;
        if (eastSigma == 0)
            return new NmeaSentence("GST");
        return new AccuracySentence(Math.Max(northSigma, eastSigma));
    }

    /// <summary>All three sentences give a position in GGA's four fields, so one parser reads them.</summary>
    /// <param name="type">GGA, GNS or RMC.</param>
    /// <param name="talker">Who sent it.</param>
    /// <param name="utc">The time of day.</param>
    /// <param name="position">Latitude as ddmm.m, N or S, longitude as dddmm.m, and E or W.</param>
    /// <param name="quality">As in GGA; negative for an unknown mode letter.</param>
    /// <param name="details">Satellites, HDOP and altitude.</param>
    private static NmeaSentence Fix(
        string type,
        TalkerId talker,
        string utc,
        string[] position,
        int quality,
        string[] details
    )
    {
        if (quality <= FixQuality.None)
            return new NoFixSentence(type);
        if (Number(position[0], 0, 90_00) is not { } latitude || Number(position[2], 0, 180_00) is not { } longitude)
            return new NoFixSentence(type);
        bool hasValidMinutes = latitude % 100 < 60 && longitude % 100 < 60;
        bool hasHemispheres = position[1] is "N" or "S" && position[3] is "E" or "W";
        if (!hasValidMinutes || !hasHemispheres)
            return new MalformedSentence(type);

        // The binding gets the position among harmless stand-ins for GGA's other fields.
        string[] gga = ["000000", .. position, "1", "4", "1", "0", "M", "0", "M", "", ""];
        var parsed = new GlobalPositioningSystemFixData(talker, gga, DateTimeOffset.UnixEpoch);
        if (parsed is not { LatitudeDegrees: { } north, LongitudeDegrees: { } east })
            return new MalformedSentence(type);
        return new FixSentence(type, utc, new LatLon(north, east), quality)
        {
            Satellites = (int?)Number(details[0], 0, 255),
            Hdop = Number(details[1], 0, 10_000),
            Altitude = Number(details[2], -100_000, 1_000_000),
        };
    }

    private static (double Degrees, double Speed)? Course(string degrees, string knots)
    {
        if (Number(degrees, -360, 360) is { } course && Number(knots, 0, 10_000) is { } speed)
            return (course, speed * MetresPerSecondPerKnot);
        return null;
    }

    /// <summary>Null if the field is empty.</summary>
    /// <exception cref="FormatException">It is not a plain decimal within the range.</exception>
    private static double? Number(string field, double min, double max)
    {
        if (field.Length == 0)
            return null;
        const NumberStyles plainDecimal = NumberStyles.AllowDecimalPoint | NumberStyles.AllowLeadingSign;
        bool isNumber = double.TryParse(field, plainDecimal, CultureInfo.InvariantCulture, out double value);
        if (isNumber && value >= min && value <= max)
            return value;
        throw new FormatException();
    }
}
