namespace VehiclePlanner.Sites;

/// <summary>The state plane zones of the United States that are known by code, on NAD83.</summary>
internal static class StatePlanes
{
    /// <summary>A code of 0 means that the zone has no form in feet.</summary>
    private static readonly Zone[] Zones =
    [
        Mercator(26929, 0, 30, 30, 85, 50, 25_000, 200e3, 0), // Alabama
        Mercator(26930, 0, 30, 0, 87, 30, 15_000, 600e3, 0),
        InInternationalFeet(Mercator(26948, 2222, 31, 0, 110, 10, 10_000, 213_360, 0)), // Arizona
        InInternationalFeet(Mercator(26949, 2223, 31, 0, 111, 55, 10_000, 213_360, 0)),
        InInternationalFeet(Mercator(26950, 2224, 31, 0, 113, 45, 15_000, 213_360, 0)),
        Mercator(26957, 2235, 38, 0, 75, 25, 200_000, 200e3, 0), // Delaware
        Mercator(26958, 2236, 24, 20, 81, 0, 17_000, 200e3, 0), // Florida
        Mercator(26959, 2237, 24, 20, 82, 0, 17_000, 200e3, 0),
        Mercator(26966, 2239, 30, 0, 82, 10, 10_000, 200e3, 0), // Georgia
        Mercator(26967, 2240, 30, 0, 84, 10, 10_000, 700e3, 0),
        Mercator(26968, 2241, 41, 40, 112, 10, 19_000, 200e3, 0), // Idaho
        Mercator(26969, 2242, 41, 40, 114, 0, 19_000, 500e3, 0),
        Mercator(26970, 2243, 41, 40, 115, 45, 15_000, 800e3, 0),
        Mercator(26971, 3435, 36, 40, 88, 20, 40_000, 300e3, 0), // Illinois
        Mercator(26972, 3436, 36, 40, 90, 10, 17_000, 700e3, 0),
        Mercator(26973, 2965, 37, 30, 85, 40, 30_000, 100e3, 250e3), // Indiana
        Mercator(26974, 2966, 37, 30, 87, 5, 30_000, 900e3, 250e3),
        Mercator(26983, 26847, 43, 40, 68, 30, 10_000, 300e3, 0), // Maine
        Mercator(26984, 26848, 42, 50, 70, 10, 30_000, 900e3, 0),
        Mercator(26994, 2254, 29, 30, 88, 50, 20_000, 300e3, 0), // Mississippi
        Mercator(26995, 2255, 29, 30, 90, 20, 20_000, 700e3, 0),
        Mercator(26996, 0, 35, 50, 90, 30, 15_000, 250e3, 0), // Missouri
        Mercator(26997, 0, 35, 50, 92, 30, 15_000, 500e3, 0),
        Mercator(26998, 0, 36, 10, 94, 30, 17_000, 850e3, 0),
        Mercator(32107, 3421, 34, 45, 115, 35, 10_000, 200e3, 8e6), // Nevada
        Mercator(32108, 3422, 34, 45, 116, 40, 10_000, 500e3, 6e6),
        Mercator(32109, 3423, 34, 45, 118, 35, 10_000, 800e3, 4e6),
        Mercator(32110, 3437, 42, 30, 71, 40, 30_000, 300e3, 0), // New Hampshire
        Mercator(32111, 3424, 38, 50, 74, 30, 10_000, 150e3, 0), // New Jersey
        Mercator(32112, 2257, 31, 0, 104, 20, 11_000, 165e3, 0), // New Mexico
        Mercator(32113, 2258, 31, 0, 106, 15, 10_000, 500e3, 0),
        Mercator(32114, 2259, 31, 0, 107, 50, 12_000, 830e3, 0),
        Mercator(32115, 2260, 38, 50, 74, 30, 10_000, 150e3, 0), // New York
        Mercator(32116, 2261, 40, 0, 76, 35, 16_000, 250e3, 0),
        Mercator(32117, 2262, 40, 0, 78, 35, 16_000, 350e3, 0),
        Mercator(32130, 3438, 41, 5, 71, 30, 160_000, 100e3, 0), // Rhode Island
        Mercator(32145, 5646, 42, 30, 72, 30, 28_000, 500e3, 0), // Vermont
        Mercator(32155, 3736, 40, 30, 105, 10, 16_000, 200e3, 0), // Wyoming
        Mercator(32156, 3737, 40, 30, 107, 20, 16_000, 400e3, 100e3),
        Mercator(32157, 3738, 40, 30, 108, 45, 16_000, 600e3, 0),
        Mercator(32158, 3739, 40, 30, 110, 5, 16_000, 800e3, 100e3),
        InInternationalFeet(
            new Zone(26990, 2253, Epsg.Lambert(41.5, -Epsg.Degrees(84, 22), Epsg.Degrees(43, 40), 42.1, 4e6, 0))
        ), // Michigan South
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

    /// <summary>The origin is in degrees and minutes north and west. The scale is short by one part in so many.</summary>
    private static Zone Mercator(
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
        return new Zone(codeInMetres, codeInFeet, Epsg.Mercator(latitude, longitude, 1 - 1 / parts, easting, northing));
    }

    private static Zone InInternationalFeet(Zone zone) => zone with { Foot = CoordinateSystem.Foot };

    private sealed record Zone(
        int CodeInMetres,
        int CodeInFeet,
        CoordinateSystem System,
        double Foot = CoordinateSystem.SurveyFoot
    );
}
