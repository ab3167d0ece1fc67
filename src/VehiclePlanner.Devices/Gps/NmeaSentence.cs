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
    public double? SecondOfDay =>
        Utc.Length >= 6 && Numbers.TryParse(Utc, out double hhmmss)
            ? 3600 * Math.Floor(hhmmss / 10_000) + 60 * Math.Floor(hhmmss % 10_000 / 100) + hhmmss % 100
            : null;

    public int? Satellites { get; init; }

    public double? Hdop { get; init; }

    /// <summary>Metres above sea level.</summary>
    public double? Altitude { get; init; }

    public (double Degrees, double Speed)? Course { get; init; }

    /// <summary>Dead reckoning, a position typed in, a receiver's simulator and a fix from no satellites are not measurements.</summary>
    public bool IsMeasured => Quality is not (6 or 7 or 8) && Satellites != 0;
}

internal sealed record CourseSentence(double Degrees, double Speed) : NmeaSentence("VTG");

internal sealed record HeadingSentence(string Type, double Degrees) : NmeaSentence(Type);

/// <param name="Sigma">The larger of the errors in latitude and longitude, in metres.</param>
internal sealed record AccuracySentence(double Sigma) : NmeaSentence("GST");
