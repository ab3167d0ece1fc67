using System.Text.Json;
using VehiclePlanner.Core;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner.Link;

/// <summary>What a front of many stops has more than one with a single goal.</summary>
internal static class TourJson
{
    public static void Write(Utf8JsonWriter json, Tour tour)
    {
        if (tour.UnreachableStop is { } unreachable)
            json.WriteNumber("unreachableStop", unreachable);
        json.Objects("stops", tour.Itinerary.Stops.Index(), entry =>
            WriteStop(json, entry.Item, tour.Levels[entry.Index])
        );
        json.Integers("visits", tour.Itinerary.Visits);
    }

    public static void WriteLegs(Utf8JsonWriter json, RouteLeg[] legs) =>
        json.Integers("visitsAt", Array.ConvertAll(legs, leg => leg.End));

    private static void WriteStop(Utf8JsonWriter json, TourStop stop, double level)
    {
        json.Number("x", stop.Point.X);
        json.Number("y", stop.Point.Y);
        if (stop.Name is not null)
            json.WriteString("name", stop.Name);
        if (stop.Yaw is not null)
            json.Number("yaw", stop.Yaw);
        if (stop.WaitSeconds > 0)
            json.Number("waitSeconds", stop.WaitSeconds);
        json.Number("exposurePerMetre", level);
    }
}
