using System.Globalization;
using System.Text;
using Iot.Device.Nmea0183;
using Iot.Device.Nmea0183.Sentences;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Devices;

/// <summary>
/// Decodes a framed sentence through Iot.Device.Bindings. The binding is lenient: it calls a sentence with no fix valid, reads
/// an empty field as zero and takes exponents. So every field is vetted here first, and it never sees the date or time.
/// </summary>
internal static class NmeaDecoder
{
    private const double MetresPerSecondPerKnot = 1852.0 / 3600;

    // A mode letter's place here is its GGA quality.
    private const string ModeLetters = "NADPRFEMS";

    public static NmeaSentence Decode(ReadOnlySpan<byte> frame)
    {
        string text = Encoding.ASCII.GetString(frame);
        string address = text[1..text.AsSpan().IndexOfAny(',', '*')];
        string type = address is [not 'P', _, _, _, _] ? address[2..] : address;
        if (type is not ("GGA" or "RMC" or "GNS" or "VTG" or "HDT" or "THS" or "GST") || type == address)
            return new(type);
        try
        {
            TalkerSentence sentence = TalkerSentence.FromSentenceString(
                text[..^2] + text[^2..].ToUpperInvariant(),
                out _
            ) ?? throw new FormatException();

            // Trailing fields may be missing.
            string[] fields = [.. sentence.Fields, .. Enumerable.Repeat("", 14)];
            return type switch
            {
                "GGA" => Gga(sentence.TalkerId, fields),
                "RMC" => Rmc(sentence.TalkerId, fields),
                "GNS" => Gns(sentence.TalkerId, fields),
                "VTG" => Vtg(fields),
                "HDT" => Heading(type, sentence.TalkerId, fields, isValid: true),
                "THS" => Heading(type, sentence.TalkerId, fields, isValid: fields[1] is "A" or "D" or "R" or "F"),
                _ => Number(fields[5], 0, 1e9) is > 0 and double north
                && Number(fields[6], 0, 1e9) is > 0 and double east
                    ? new AccuracySentence(Math.Max(north, east))
                    : new NmeaSentence(type),
            };
        }
        catch (Exception error)
            when (error is FormatException or ArgumentException or OverflowException or InvalidOperationException)
        {
            return new MalformedSentence(type);
        }
    }

    private static NmeaSentence Gga(TalkerId talker, string[] fields) =>
        Fix("GGA", talker, fields[0], fields[1..5], (int)(Number(fields[5], 0, 9) ?? 0), fields[6..9]);

    private static NmeaSentence Gns(TalkerId talker, string[] fields)
    {
        // There is a letter for each satellite system, and the best one counts.
        char mode = "RFDPAEMS".FirstOrDefault(fields[5].Contains, 'N');
        return Fix("GNS", talker, fields[0], fields[1..5], ModeLetters.IndexOf(mode), fields[6..9]);
    }

    private static NmeaSentence Rmc(TalkerId talker, string[] fields)
    {
        int quality =
            fields[1] != "A" ? 0
            : fields[11] is [char mode] ? ModeLetters.IndexOf(mode)
            : 1;
        NmeaSentence sentence = Fix("RMC", talker, fields[0], fields[2..6], quality, ["", "", ""]);
        return sentence is FixSentence fix ? fix with { Course = Course(fields[7], fields[6]) } : sentence;
    }

    private static NmeaSentence Vtg(string[] fields)
    {
        bool isOldForm = fields[1] != "T" && fields[4] == "";
        return
            fields[8] is "" or "A" or "D" or "P" or "R" or "F"
            && Course(fields[0], fields[isOldForm ? 2 : 4]) is var (degrees, speed)
            ? new CourseSentence(degrees, speed)
            : new NmeaSentence("VTG");
    }

    private static NmeaSentence Heading(string type, TalkerId talker, string[] fields, bool isValid) =>
        isValid && Number(fields[0], 0, 360) is not null
            ? new HeadingSentence(
                type,
                new HeadingTrue(talker, [fields[0], "T"], DateTimeOffset.UnixEpoch).Angle.Degrees
            )
            : new NmeaSentence(type);

    /// <summary>All three sentences give a position in GGA's four fields, so one parser reads them.</summary>
    private static NmeaSentence Fix(
        string type,
        TalkerId talker,
        string utc,
        string[] position,
        int quality,
        string[] details
    )
    {
        if (
            quality <= 0
            || Number(position[0], 0, 9000) is not { } latitude
            || Number(position[2], 0, 18000) is not { } longitude
        )
            return new NoFixSentence(type);
        if (
            latitude % 100 >= 60
            || longitude % 100 >= 60
            || position[1] is not ("N" or "S")
            || position[3] is not ("E" or "W")
        )
            return new MalformedSentence(type);
        var parsed = new GlobalPositioningSystemFixData(
            talker,
            ["000000", .. position, "1", "4", "1", "0", "M", "0", "M", "", ""],
            DateTimeOffset.UnixEpoch
        );
        return parsed is { LatitudeDegrees: { } north, LongitudeDegrees: { } east }
            ? new FixSentence(type, utc, new LatLon(north, east), quality)
            {
                Satellites = (int?)Number(details[0], 0, 255),
                Hdop = Number(details[1], 0, 10_000),
                Altitude = Number(details[2], -100_000, 1_000_000),
            }
            : new MalformedSentence(type);
    }

    private static (double Degrees, double Speed)? Course(string degrees, string knots) =>
        Number(degrees, -360, 360) is { } course && Number(knots, 0, 10_000) is { } speed
            ? (course, speed * MetresPerSecondPerKnot)
            : null;

    /// <summary>Null if the field is empty.</summary>
    private static double? Number(string field, double least, double most) =>
        field.Length == 0 ? null
        : double.TryParse(
            field,
            NumberStyles.AllowDecimalPoint | NumberStyles.AllowLeadingSign,
            CultureInfo.InvariantCulture,
            out double value
        )
        && value >= least
        && value <= most
            ? value
        : throw new FormatException();
}
