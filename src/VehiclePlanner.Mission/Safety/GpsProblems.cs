using VehiclePlanner.Localization;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Mission;

/// <summary>Says by how much the GPS disagrees with the other sensors, and which setting would mend it.</summary>
internal static class GpsProblems
{
    private const string Disagrees = "gpsDisagrees";
    private const string OrTrustGps = "If the map is only drawn, set localization.trust to gps.";

    private static readonly string[] Directions =
    [
        "north",
        "north-east",
        "east",
        "south-east",
        "south",
        "south-west",
        "west",
        "north-west",
    ];

    public static Problem? OfFixes(Localizer localizer)
    {
        if (localizer.DatumError is { } error)
            return OfDatum(error);
        if (localizer.UnconfirmedMiss is { } doubt)
        {
            return Warning(
                Disagrees,
                $"The GPS fixes lie {Words(doubt)} of a place where the scans fit better.",
                $"Check map.datum, and gps.mount.yawDegrees. {OrTrustGps}"
            );
        }

        if (localizer.GpsJump is { } jump)
        {
            return Warning(
                Disagrees,
                $"The GPS fixes have moved {Words(jump)} without the vehicle, so the pose may be that far off.",
                "Check the receiver's corrections. If the pose is right, set it to say so."
            );
        }

        if (localizer.GpsMiss is not { } miss)
            return null;
        return Warning(
            Disagrees,
            $"The GPS fixes lie {Words(miss)} of the pose, and are ignored.",
            "If it lasts, check map.datum, gps.mount and gps.latencyMs."
        );
    }

    public static Problem? OfHeading(HeadingError? found)
    {
        if (found is not { } error)
            return null;
        string witness = error.IsShownByDriving ? "the way driven" : "the scans' heading";
        string setting = $"gps.mount.yawDegrees to {(int)Math.Round(error.BetterAntennaYaw / Angles.Degree)}";
        string otherwise = $"Otherwise add {error.Error / Angles.Degree:0.0} to map.datum.yawDegrees.";
        return Warning(
            "gpsHeadingOff",
            $"The GPS heading is {Words(error.Error)} of {witness}, and is ignored.",
            error.IsShownByDriving ? $"Set {setting}." : $"If the antennas lie that way, set {setting}. {otherwise}"
        );
    }

    private static Problem OfDatum(DatumError error)
    {
        Datum better = error.Better;
        string turn = error.Turn == 0 ? "" : $", and are turned {Words(error.Turn)}";
        return Warning(
            Disagrees,
            $"The GPS fixes lie {Words(error.Miss)} of where the scans put the vehicle{turn}. The pose is the scans'.",
            $"If it lasts, map.datum seems off: try latitude {better.Latitude:0.0000000}, "
                + $"longitude {better.Longitude:0.0000000} and yawDegrees {better.YawDegrees:0.0}. "
                + OrTrustGps
        );
    }

    private static string Words(FixMiss miss)
    {
        int direction = (int)Math.Round(miss.CompassDegrees / 360 * Directions.Length) % Directions.Length;
        return $"{miss.Metres:0.0} m {Directions[direction]}";
    }

    private static string Words(double angle) =>
        $"{Math.Abs(angle) / Angles.Degree:0.#}° {(angle < 0 ? "clockwise" : "counter-clockwise")}";

    private static Problem Warning(string code, string message, string remedy) =>
        new(code, ProblemLevel.Warning, message, remedy);
}
