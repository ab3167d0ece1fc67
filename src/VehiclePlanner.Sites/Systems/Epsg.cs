using VehiclePlanner.Maps;

namespace VehiclePlanner.Sites;

/// <summary>The coordinate systems and units that are known by their EPSG code alone.</summary>
internal static class Epsg
{
    /// <summary>The origins of Japan's plane zones I to XIX, as degrees north, and degrees and minutes east.</summary>
    private static readonly (int North, int East, int Minutes)[] JapaneseZones =
    [
        (33, 129, 30),
        (33, 131, 0),
        (36, 132, 10),
        (33, 133, 30),
        (36, 134, 20),
        (36, 136, 0),
        (36, 137, 10),
        (36, 138, 30),
        (36, 139, 50),
        (40, 140, 50),
        (44, 140, 15),
        (44, 142, 15),
        (44, 144, 15),
        (26, 142, 0),
        (26, 127, 30),
        (26, 124, 0),
        (26, 131, 0),
        (20, 136, 0),
        (26, 154, 0),
    ];

    public static CoordinateSystem? System(int code)
    {
        if (Geographic(code) is { } earth)
            return new CoordinateSystem(earth, null);
        return UtmZone(code) ?? ZonedGrid(code) ?? NationalGrid(code) ?? StatePlanes.System(code);
    }

    /// <summary>The model of a geographic system.</summary>
    public static EarthModel? Geographic(int code) =>
        code switch
        {
            // The world, North and South America, Europe, Oceania, and Asia and Africa.
            4326 or 4979 => EarthModel.Modern,
            4269 or 4152 or 4759 or 6318 or 6319 or 4617 or 4140 or 6365 or 4674 or 4170 or 4686 => EarthModel.Modern,
            4258 or 4937 or 4171 or 4173 or 4619 or 4151 or 6706 or 4765 or 4180 or 4661 or 4669 => EarthModel.Modern,
            4283 or 7844 or 4167 => EarthModel.Modern,
            4612 or 6668 or 4737 or 4490 or 3824 or 4757 or 4148 => EarthModel.Modern,
            4277 => EarthModel.Osgb36,
            4299 or 4300 => EarthModel.Irish,
            4314 => EarthModel.Dhdn,
            4312 => EarthModel.Mgi,
            4230 => EarthModel.Ed50,
            4267 => EarthModel.Nad27,
            4284 => EarthModel.Pulkovo,
            4121 => EarthModel.Greek,
            4141 => EarthModel.Israeli,
            _ => null,
        };

    /// <summary>By the code of a unit of length.</summary>
    public static double? MetresPerUnit(int code) =>
        code switch
        {
            9001 => 1,
            9002 => CoordinateSystem.Foot,
            9003 => CoordinateSystem.SurveyFoot,
            1033 => 0.01,
            1025 => 0.001,
            9036 => 1000,
            _ => null,
        };

    /// <summary>By the code of a system of heights. Null for all but those in feet.</summary>
    public static double? MetresPerHeightUnit(int code) =>
        code switch
        {
            8228 or 8050 or 5754 or 6130 or 6131 or 6132 => CoordinateSystem.Foot,
            6360 or 5702 or 8052 => CoordinateSystem.SurveyFoot,
            _ => null,
        };

    private static CoordinateSystem? UtmZone(int code) =>
        code switch
        {
            >= 32601 and <= 32660 => Utm(code - 32600), // WGS 84
            >= 32701 and <= 32760 => Utm(code - 32700, isSouth: true),
            >= 26901 and <= 26923 => Utm(code - 26900), // NAD83
            >= 6330 and <= 6348 => Utm(code - 6329), // NAD83(2011)
            >= 3708 and <= 3726 => Utm(code - 3707), // NAD83(NSRS2007)
            >= 3740 and <= 3749 => Utm(code - 3730), // NAD83(HARN)
            >= 3154 and <= 3157 => Utm(code - 3147), // NAD83(CSRS)
            >= 2955 and <= 2957 => Utm(code - 2944),
            >= 3158 and <= 3160 => Utm(code - 3144),
            >= 2958 and <= 2962 => Utm(code - 2941),
            >= 6366 and <= 6371 => Utm(code - 6355), // Mexico ITRF2008
            >= 31965 and <= 31976 => Utm(code - 31954), // SIRGAS 2000
            >= 31977 and <= 31985 => Utm(code - 31960, isSouth: true),
            >= 25828 and <= 25838 => Utm(code - 25800), // ETRS89
            >= 3040 and <= 3049 => Utm(code - 3012),
            3067 => Utm(35), // Finland
            3006 => Utm(33), // Sweden
            >= 6707 and <= 6709 => Utm(code - 6675), // Italy
            >= 7791 and <= 7793 => Utm(code - 7759),
            >= 28348 and <= 28358 => Utm(code - 28300, isSouth: true), // GDA94
            >= 7846 and <= 7859 => Utm(code - 7800, isSouth: true), // GDA2020
            >= 2133 and <= 2135 => Utm(code - 2075, isSouth: true), // NZGD2000
            >= 3097 and <= 3101 => Utm(code - 3046), // JGD2000
            >= 6688 and <= 6692 => Utm(code - 6637), // JGD2011
            >= 23028 and <= 23036 => Utm(code - 23000) with { Earth = EarthModel.Ed50 },
            >= 26710 and <= 26719 => Utm(code - 26700) with { Earth = EarthModel.Nad27 },
            _ => null,
        };

    private static CoordinateSystem? ZonedGrid(int code) =>
        code switch
        {
            >= 31466 and <= 31469 => GaussKruger(code - 31464, 3 * (code - 31464), 1) with { Earth = EarthModel.Dhdn },
            >= 5676 and <= 5679 => GaussKruger(code - 5674, 3 * (code - 5674), 1) with { Earth = EarthModel.Dhdn },
            >= 28404 and <= 28432 => GaussKruger(code - 28400, 6 * (code - 28400) - 3, 1) with
            {
                Earth = EarthModel.Pulkovo,
            },
            >= 31254 and <= 31256 => Mercator(0, Degrees(10 + 3 * (code - 31254), 20), 1, 0, -5e6) with
            {
                Earth = EarthModel.Mgi,
            },
            >= 31257 and <= 31259 => Mercator(
                0,
                Degrees(10 + 3 * (code - 31257), 20),
                1,
                150e3 + 300e3 * (code - 31257),
                -5e6
            ) with
            {
                Earth = EarthModel.Mgi,
            },
            4647 => GaussKruger(32, 9, 0.9996), // Germany, UTM with the zone in front
            5650 => GaussKruger(33, 15, 0.9996),
            >= 2176 and <= 2179 => GaussKruger(code - 2171, 3 * (code - 2171), 0.999923), // Poland
            >= 3873 and <= 3885 => GaussKruger(code - 3854, code - 3854, 1), // Finland
            >= 3007 and <= 3012 => Mercator(0, ((double[])[12, 13.5, 15, 16.5, 18, 14.25])[code - 3007], 1, 150e3, 0), // Sweden
            >= 3013 and <= 3018 => Mercator(0, 15.75 + 1.5 * (code - 3013), 1, 150e3, 0),
            >= 5105 and <= 5130 => Mercator(58, code - 5100 + 0.5, 1, 100e3, 1e6), // Norway
            >= 3942 and <= 3950 => FrenchZone(code - 3900),
            >= 4491 and <= 4501 => GaussKruger(code - 4478, 6 * (code - 4478) - 3, 1), // China
            >= 4502 and <= 4512 => Mercator(0, 75 + 6 * (code - 4502), 1, 500e3, 0),
            >= 4513 and <= 4533 => GaussKruger(code - 4488, 3 * (code - 4488), 1),
            >= 4534 and <= 4554 => Mercator(0, 75 + 3 * (code - 4534), 1, 500e3, 0),
            >= 5185 and <= 5188 => Mercator(38, 125 + 2 * (code - 5185), 1, 200e3, 600e3), // Korea
            >= 2443 and <= 2461 => JapaneseZone(code - 2443),
            >= 6669 and <= 6687 => JapaneseZone(code - 6669),
            >= 2945 and <= 2952 => CanadianZone(code - 2942),
            >= 32183 and <= 32190 => CanadianZone(code - 32180),
            _ => null,
        };

    private static CoordinateSystem? NationalGrid(int code) =>
        code switch
        {
            3857 => new CoordinateSystem(EarthModel.Modern, new WebMercator()),
            27700 or 7405 => Mercator(49, -2, 0.9996012717, 400e3, -100e3) with { Earth = EarthModel.Osgb36 },
            29902 or 29903 => Mercator(53.5, -8, 1.000035, 200e3, 250e3) with { Earth = EarthModel.Irish },
            2157 => Mercator(53.5, -8, 0.99982, 600e3, 750e3), // Ireland
            2180 => Mercator(0, 19, 0.9993, 500e3, -5300e3), // Poland
            3763 => Mercator(39.6682583333333, -8.13310833333333, 1, 0, 0), // Portugal
            3765 => Mercator(0, 16.5, 0.9999, 500e3, 0), // Croatia
            3794 => Mercator(0, 15, 0.9999, 500e3, -5e6), // Slovenia
            3059 => Mercator(0, 24, 0.9996, 500e3, -6e6), // Latvia
            3346 => Mercator(0, 24, 0.9998, 500e3, 0), // Lithuania
            2100 => Mercator(0, 24, 0.9996, 500e3, 0) with { Earth = EarthModel.Greek },
            2193 => Mercator(0, 173, 0.9996, 1600e3, 10e6), // New Zealand
            3414 => Mercator(Degrees(1, 22), Degrees(103, 50), 1, 28001.642, 38744.572), // Singapore
            3826 => Mercator(0, 121, 0.9999, 250e3, 0), // Taiwan
            5179 => Mercator(38, 127.5, 0.9996, 1e6, 2e6), // Korea
            2154 => Lambert(46.5, 3, 49, 44, 700e3, 6600e3), // France
            3812 => Lambert(50.797815, 4.35921583333333, Degrees(49, 50), Degrees(51, 10), 649328, 665262), // Belgium
            3416 => Lambert(47.5, Degrees(13, 20), 49, 46, 400e3, 400e3), // Austria
            3301 => Lambert(57.5175539305556, 24, Degrees(59, 20), 58, 500e3, 6375e3), // Estonia
            3057 => Lambert(65, -19, 64.25, 65.75, 500e3, 500e3), // Iceland
            3978 or 3979 => Lambert(49, -95, 49, 77, 0, 0), // Canada
            _ => null,
        };

    public static double Degrees(int whole, int minutes) => whole + minutes / 60.0;

    public static CoordinateSystem Mercator(
        double latitude,
        double longitude,
        double scale,
        double east,
        double north
    ) =>
        new(EarthModel.Modern, new TransverseMercator(new LatLon(latitude, longitude), new Point2(east, north), scale));

    public static CoordinateSystem Lambert(
        double latitude,
        double longitude,
        double parallel1,
        double parallel2,
        double east,
        double north
    ) =>
        new(
            EarthModel.Modern,
            new LambertCone(new LatLon(latitude, longitude), new Point2(east, north), parallel1, parallel2)
        );

    private static CoordinateSystem Utm(int zone, bool isSouth = false) =>
        new(EarthModel.Modern, TransverseMercator.Utm(zone, isSouth));

    /// <summary>A zone whose number stands in front of each easting.</summary>
    private static CoordinateSystem GaussKruger(int zone, double longitude, double scale) =>
        Mercator(0, longitude, scale, zone * 1e6 + 500e3, 0);

    private static CoordinateSystem FrenchZone(int latitude) =>
        Lambert(latitude, 3, latitude - 0.75, latitude + 0.75, 1700e3, (latitude - 41) * 1e6 + 200e3);

    private static CoordinateSystem CanadianZone(int zone) => Mercator(0, -49.5 - 3 * zone, 0.9999, 304_800, 0);

    private static CoordinateSystem JapaneseZone(int index)
    {
        (int north, int east, int minutes) = JapaneseZones[index];
        return Mercator(north, Degrees(east, minutes), 0.9999, 0, 0);
    }
}
