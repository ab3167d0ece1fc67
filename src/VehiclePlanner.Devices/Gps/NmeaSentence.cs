using VehiclePlanner.Maps;

namespace VehiclePlanner.Devices;

/// <summary>A sentence with a good checksum. Those of no use to the vehicle are of this type itself.</summary>
/// <param name="Type">Such as GGA, without the talker.</param>
internal record NmeaSentence(string Type);

/// <summary>One whose fields make no sense.</summary>
internal sealed record MalformedSentence(string Type) : NmeaSentence(Type);

internal sealed record NoFixSentence(string Type) : NmeaSentence(Type);

/// <param name="Type">GGA, GNS or RMC.</param>
/// <param name="Utc">As sent.</param>
/// <param name="Position">Of the antenna.</param>
/// <param name="Quality">As in GGA.</param>
internal sealed record FixSentence(string Type, string Utc, LatLon Position, int Quality) : NmeaSentence(Type)
{
    public double? SecondOfDay
    {
        get
        {
            if (Utc.Length < "hhmmss".Length || !Numbers.TryParse(Utc, out double hhmmss))
                return null;
            double hours = Math.Floor(hhmmss / 10_000);
            double minutes = Math.Floor(hhmmss % 10_000 / 100);
            double seconds = hhmmss % 100;
            return 3600 * hours + 60 * minutes + seconds;
        }
    }

    public int? Satellites { get; init; }

    public double? Hdop { get; init; }

    /// <summary>Metres above sea level.</summary>
    public double? Altitude { get; init; }

    public (double Degrees, double Speed)? Course { get; init; }

    /// <summary>Whether satellites gave the position, rather than a guess or a person.</summary>
    public bool IsMeasured =>
        Quality is not (FixQuality.DeadReckoning or FixQuality.Manual or FixQuality.Simulated) && Satellites != 0;
}

internal sealed record CourseSentence(double Degrees, double Speed) : NmeaSentence("VTG");

internal sealed record HeadingSentence(string Type, double Degrees) : NmeaSentence(Type);

/// <param name="Sigma">The larger of the errors in latitude and longitude, in metres.</param>
internal sealed record AccuracySentence(double Sigma) : NmeaSentence("GST");
