using System.Text;
using System.Text.Json;
using VehiclePlanner.Core;
using VehiclePlanner.Devices;

namespace VehiclePlanner;

/// <summary>The lines that <c>decode</c> prints.</summary>
internal static class DecodedJson
{
    public static void Lms(Utf8JsonWriter json, byte[] frame, LaserScan scan)
    {
        ColaReader telegram = ColaFramer.Open(frame);
        if (!ScanTelegram.Is(telegram) || !ScanTelegram.TryDecode(telegram, scan))
        {
            WriteOtherTelegram(json, telegram);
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

    public static void Husky(Utf8JsonWriter json, byte[] frame)
    {
        HuskyMessage message = HuskyMessage.Decode(frame);
        string type = message switch
        {
            HuskyEncoders => "encoders",
            HuskySafety => "safety",
            HuskyPower => "power",
            HuskySystem => "system",
            HuskyPlatform => "platform",
            HuskyAck => "ack",
            _ => "other",
        };
        json.WriteString("type", type);
        json.WriteNumber("messageType", message.Type);
        json.WriteNumber("timestampMs", message.Stamp);
        switch (message)
        {
            case HuskyEncoders encoders:
                json.Number("leftTravel", encoders.Travel.Left);
                json.Number("rightTravel", encoders.Travel.Right);
                json.Number("leftSpeed", encoders.Speed.Left);
                json.Number("rightSpeed", encoders.Speed.Right);
                break;
            case HuskySafety safety:
                json.WriteNumber("flags", safety.Flags);
                json.WriteBoolean("emergencyStop", safety.IsEmergencyStopped);
                json.WriteBoolean("lockout", safety.IsLockedOut);
                json.WriteBoolean("timeout", safety.HasTimedOut);
                json.WriteBoolean("paused", safety.IsPaused);
                json.WriteBoolean("noBattery", safety.HasNoBattery);
                json.WriteBoolean("currentLimit", safety.IsCurrentLimited);
                break;
            case HuskyPower power:
                json.Number("charge", power.Charge);
                break;
            case HuskySystem system:
                json.WriteNumber("uptimeMs", system.UptimeMs);
                json.Number("volts", system.Volts);
                json.Number("driverCelsius", system.DriverCelsius);
                json.Number("motorCelsius", system.MotorCelsius);
                json.WriteBoolean("overvoltage", system.IsOvervoltage);
                json.WriteBoolean("overheating", system.IsOverheating);
                break;
            case HuskyPlatform platform:
                json.WriteString("model", platform.Model);
                break;
            case HuskyAck ack:
                json.WriteNumber("result", ack.Result);
                json.WriteString("message", ack.Words);
                break;
        }
    }

    public static void Um(Utf8JsonWriter json, byte[] packet, ImuModel model)
    {
        ImuReading reading = UmFramer.Decode(packet, model);
        json.WriteString("type", reading == default ? "other" : "imu");
        json.WriteNumber("address", packet[4]);
        WriteAxes(json, "gyro", reading.Gyro);
        WriteAxes(json, "acceleration", reading.Acceleration);
        WriteAxes(json, "euler", reading.Euler);
        if (reading.Health is { } health)
            json.WriteNumber("health", health);
    }

    public static void Nmea(Utf8JsonWriter json, byte[] frame)
    {
        NmeaSentence sentence = NmeaDecoder.Decode(frame);
        string type = sentence switch
        {
            FixSentence => "fix",
            NoFixSentence => "noFix",
            HeadingSentence => "heading",
            CourseSentence => "course",
            AccuracySentence => "accuracy",
            MalformedSentence => "malformed",
            _ => "other",
        };
        json.WriteString("type", type);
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

    private static void WriteOtherTelegram(Utf8JsonWriter json, ColaReader telegram)
    {
        if (telegram.IsError)
        {
            json.WriteString("type", "error");
            json.WriteString("message", SopasErrors.Describe(telegram.U16()));
            return;
        }

        json.WriteString("type", ScanTelegram.Is(telegram) ? "malformed" : "telegram");
        json.WriteString("message", Encoding.ASCII.GetString([.. telegram.Verb, (byte)' ', .. telegram.Name]));
    }

    private static void WriteAxes(Utf8JsonWriter json, string name, Axes? reading)
    {
        const int decimals = 7;
        if (reading is not { } axes)
            return;
        json.WriteStartArray(name);
        json.Value(axes.X, decimals);
        json.Value(axes.Y, decimals);
        json.Value(axes.Z, decimals);
        json.WriteEndArray();
    }
}
