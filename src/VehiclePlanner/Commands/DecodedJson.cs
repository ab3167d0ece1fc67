using System.Text;
using System.Text.Json;
using VehiclePlanner.Devices;
using VehiclePlanner.Localization;
using VehiclePlanner.Maps;

namespace VehiclePlanner;

/// <summary>The lines that <c>decode</c> prints.</summary>
internal static class DecodedJson
{
    public static void Lms(Utf8JsonWriter json, byte[] frame, LaserScan scan)
    {
        ColaReader telegram = ColaFramer.Open(frame);
        if (!ScanTelegram.Is(telegram) || !ScanTelegram.TryDecode(telegram, scan))
        {
            json.WriteString("type", telegram.IsError ? "error" : ScanTelegram.Is(telegram) ? "malformed" : "telegram");
            json.WriteString("message", telegram.IsError ? SopasErrors.Describe(telegram.U16()) : Encoding.ASCII.GetString([.. telegram.Verb, (byte)' ', .. telegram.Name]));
            return;
        }

        json.WriteString("type", "scan");
        json.WriteNumber("scanCounter", scan.Counter);
        json.WriteNumber("deviceStatus", scan.Status);
        json.Number("rateHz", scan.RateHz);
        json.Number("startAngle", scan.StartAngle);
        json.Number("step", scan.Step);
        json.WriteStartArray("ranges");
        foreach (float range in scan.Ranges)
            json.Value(range, 4);
        json.WriteEndArray();
    }

    public static void Nmea(Utf8JsonWriter json, byte[] frame)
    {
        NmeaSentence sentence = NmeaDecoder.Decode(frame);
        json.WriteString("type", sentence switch
        {
            FixSentence => "fix",
            NoFixSentence => "noFix",
            HeadingSentence => "heading",
            CourseSentence => "course",
            AccuracySentence => "accuracy",
            MalformedSentence => "malformed",
            _ => "other",
        });
        json.WriteString("sentence", sentence.Type);
        switch (sentence)
        {
            case FixSentence fix:
                json.WriteString("utc", fix.Utc);
                json.Number("latitude", fix.Position.Latitude);
                json.Number("longitude", fix.Position.Longitude);
                json.WriteNumber("quality", fix.Quality);
                json.WriteBoolean("measured", fix.IsMeasured);
                json.Number("satellites", fix.Satellites);
                json.Number("hdop", fix.Hdop);
                json.Number("altitude", fix.Altitude);
                json.Number("courseDegrees", fix.Course?.Degrees);
                json.Number("speed", fix.Course?.Speed, 4);
                break;
            case HeadingSentence heading:
                json.Number("headingDegrees", heading.Degrees, 6);
                break;
            case CourseSentence course:
                json.Number("courseDegrees", course.Degrees);
                json.Number("speed", course.Speed, 4);
                break;
            case AccuracySentence accuracy:
                json.Number("sigma", accuracy.Sigma);
                break;
        }
    }
}
