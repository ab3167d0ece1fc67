namespace VehiclePlanner.Sites;

/// <summary>The state plane zones of the United States that are known by code or by name, on NAD83.</summary>
internal static class StatePlanes
{
    /// <summary>A code of 0 means that the zone has no form in feet.</summary>
    private static readonly Zone[] Zones =
    [
        Mercator("Alabama East", 26929, 0, 30, 30, 85, 50, 25_000, 200e3, 0),
        Mercator("Alabama West", 26930, 0, 30, 0, 87, 30, 15_000, 600e3, 0),
        InInternationalFeet(Mercator("Arizona East", 26948, 2222, 31, 0, 110, 10, 10_000, 213_360, 0)),
        InInternationalFeet(Mercator("Arizona Central", 26949, 2223, 31, 0, 111, 55, 10_000, 213_360, 0)),
        InInternationalFeet(Mercator("Arizona West", 26950, 2224, 31, 0, 113, 45, 15_000, 213_360, 0)),
        Mercator("Delaware", 26957, 2235, 38, 0, 75, 25, 200_000, 200e3, 0),
        Mercator("Florida East", 26958, 2236, 24, 20, 81, 0, 17_000, 200e3, 0),
        Mercator("Florida West", 26959, 2237, 24, 20, 82, 0, 17_000, 200e3, 0),
        Mercator("Georgia East", 26966, 2239, 30, 0, 82, 10, 10_000, 200e3, 0),
        Mercator("Georgia West", 26967, 2240, 30, 0, 84, 10, 10_000, 700e3, 0),
        Mercator("Idaho East", 26968, 2241, 41, 40, 112, 10, 19_000, 200e3, 0),
        Mercator("Idaho Central", 26969, 2242, 41, 40, 114, 0, 19_000, 500e3, 0),
        Mercator("Idaho West", 26970, 2243, 41, 40, 115, 45, 15_000, 800e3, 0),
        Mercator("Illinois East", 26971, 3435, 36, 40, 88, 20, 40_000, 300e3, 0),
        Mercator("Illinois West", 26972, 3436, 36, 40, 90, 10, 17_000, 700e3, 0),
        Mercator("Indiana East", 26973, 2965, 37, 30, 85, 40, 30_000, 100e3, 250e3),
        Mercator("Indiana West", 26974, 2966, 37, 30, 87, 5, 30_000, 900e3, 250e3),
        Mercator("Maine East", 26983, 26847, 43, 40, 68, 30, 10_000, 300e3, 0),
        Mercator("Maine West", 26984, 26848, 42, 50, 70, 10, 30_000, 900e3, 0),
        Mercator("Mississippi East", 26994, 2254, 29, 30, 88, 50, 20_000, 300e3, 0),
        Mercator("Mississippi West", 26995, 2255, 29, 30, 90, 20, 20_000, 700e3, 0),
        Mercator("Missouri East", 26996, 0, 35, 50, 90, 30, 15_000, 250e3, 0),
        Mercator("Missouri Central", 26997, 0, 35, 50, 92, 30, 15_000, 500e3, 0),
        Mercator("Missouri West", 26998, 0, 36, 10, 94, 30, 17_000, 850e3, 0),
        Mercator("Nevada East", 32107, 3421, 34, 45, 115, 35, 10_000, 200e3, 8e6),
        Mercator("Nevada Central", 32108, 3422, 34, 45, 116, 40, 10_000, 500e3, 6e6),
        Mercator("Nevada West", 32109, 3423, 34, 45, 118, 35, 10_000, 800e3, 4e6),
        Mercator("New Hampshire", 32110, 3437, 42, 30, 71, 40, 30_000, 300e3, 0),
        Mercator("New Jersey", 32111, 3424, 38, 50, 74, 30, 10_000, 150e3, 0),
        Mercator("New Mexico East", 32112, 2257, 31, 0, 104, 20, 11_000, 165e3, 0),
        Mercator("New Mexico Central", 32113, 2258, 31, 0, 106, 15, 10_000, 500e3, 0),
        Mercator("New Mexico West", 32114, 2259, 31, 0, 107, 50, 12_000, 830e3, 0),
        Mercator("New York East", 32115, 2260, 38, 50, 74, 30, 10_000, 150e3, 0),
        Mercator("New York Central", 32116, 2261, 40, 0, 76, 35, 16_000, 250e3, 0),
        Mercator("New York West", 32117, 2262, 40, 0, 78, 35, 16_000, 350e3, 0),
        Mercator("Rhode Island", 32130, 3438, 41, 5, 71, 30, 160_000, 100e3, 0),
        Mercator("Vermont", 32145, 5646, 42, 30, 72, 30, 28_000, 500e3, 0),
        Mercator("Wyoming East", 32155, 3736, 40, 30, 105, 10, 16_000, 200e3, 0),
        Mercator("Wyoming East Central", 32156, 3737, 40, 30, 107, 20, 16_000, 400e3, 100e3),
        Mercator("Wyoming West Central", 32157, 3738, 40, 30, 108, 45, 16_000, 600e3, 0),
        Mercator("Wyoming West", 32158, 3739, 40, 30, 110, 5, 16_000, 800e3, 100e3),
        InInternationalFeet(
            new Zone(
                "Michigan South",
                26990,
                2253,
                Epsg.Lambert(41.5, -Epsg.Degrees(84, 22), Epsg.Degrees(43, 40), 42.1, 4e6, 0)
            )
        ),
    ];

    public static CoordinateSystem? System(int code)
    {
        foreach (Zone zone in Zones)
        {
            if (code == zone.CodeInMetres)
                return zone.System;
            if (code == zone.CodeInFeet && code != 0)
                return zone.System with { MetresPerUnit = zone.Foot };
        }

        return null;
    }

    /// <summary>
    /// Each later edition of NAD83 has codes of its own for the same zones, but names them alike, as in
    /// <c>NAD83(2011) / Illinois East (ftUS)</c>. A system of heights may follow a plus.
    /// </summary>
    public static CoordinateSystem? Named(string name)
    {
        if (
            name.Split(" + ")[0].Split(" / ") is not [string datum, string zoneName]
            || !datum.StartsWith("NAD83", StringComparison.Ordinal)
        )
            return null;
        foreach (Zone zone in Zones)
        {
            if (zoneName == zone.Name)
                return zone.System;
            if (zoneName == $"{zone.Name} (ft)" || zoneName == $"{zone.Name} (ftUS)")
                return zone.System with { MetresPerUnit = zone.Foot };
        }

        return null;
    }

    /// <summary>The origin is in degrees and minutes north and west. The scale is short by one part in so many.</summary>
    private static Zone Mercator(
        string name,
        int codeInMetres,
        int codeInFeet,
        int north,
        int northMinutes,
        int west,
        int westMinutes,
        double parts,
        double easting,
        double northing
    )
    {
        double latitude = Epsg.Degrees(north, northMinutes);
        double longitude = -Epsg.Degrees(west, westMinutes);
        return new Zone(
            name,
            codeInMetres,
            codeInFeet,
            Epsg.Mercator(latitude, longitude, 1 - 1 / parts, easting, northing)
        );
    }

    private static Zone InInternationalFeet(Zone zone) => zone with { Foot = CoordinateSystem.Foot };

    private sealed record Zone(
        string Name,
        int CodeInMetres,
        int CodeInFeet,
        CoordinateSystem System,
        double Foot = CoordinateSystem.SurveyFoot
    );
}
