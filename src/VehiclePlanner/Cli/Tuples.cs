using VehiclePlanner.Core;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner;

/// <summary>Flags that hold several numbers, such as <c>-8,-7</c>.</summary>
internal static class Tuples
{
    public const string ThreatForm = "X,Y,S[,MIN_RADIUS[,MAX_RADIUS]]";

    public static Point2 Point(Field field) => field.Tuple("X,Y", ["x", "y"]).Point();

    public static Threat[] Threats(Field[] fields, bool lineOfSight) =>
        [
            .. Threat
                .ReadAll(
                    Field.List(
                        "command line",
                        "threats",
                        [
                            .. fields.Select(field =>
                                field.Tuple(ThreatForm, ["x", "y", "severity", "minRadius", "maxRadius"], least: 3)
                            ),
                        ]
                    )
                )
                .Select(threat => threat with { LineOfSight = lineOfSight }),
        ];
}
