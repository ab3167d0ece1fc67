using VehiclePlanner.Core;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner;

/// <summary>Flags that hold several numbers, such as <c>-8,-7</c>.</summary>
internal static class Tuples
{
    public const string ThreatForm = "X,Y,S[,MIN_RADIUS[,MAX_RADIUS]]";

    private static readonly string[] ThreatKeys = ["x", "y", "severity", "minRadius", "maxRadius"];

    public static Point2 Point(Field field) => field.Tuple("X,Y", ["x", "y"]).Point();

    public static Threat[] Threats(Field[] fields, bool lineOfSight)
    {
        List<Field> items = [.. fields.Select(field => field.Tuple(ThreatForm, ThreatKeys, 3))];
        Threat[] threats = Threat.ReadAll(Field.List("command line", "threats", items));
        return Array.ConvertAll(threats, threat => threat with { LineOfSight = lineOfSight });
    }
}
