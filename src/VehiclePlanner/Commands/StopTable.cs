using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner;

/// <summary>Prints a mission's stops for people.</summary>
internal static class StopTable
{
    public static void Print(Terminal terminal, Tour tour)
    {
        Itinerary itinerary = tour.Itinerary;
        terminal.Out.WriteLine();
        terminal.Out.WriteLine("  stop      x (m)      y (m)  level (per m)  yaw (rad)  wait (s)");
        foreach ((int index, TourStop stop) in itinerary.Stops.Index())
        {
            string place = $"{index + 1, 6} {stop.Point.X, 10:0.00} {stop.Point.Y, 10:0.00}";
            string wait = stop.WaitSeconds > 0 ? $"{stop.WaitSeconds:0.###}" : "";
            string name = UserText.Sanitize(stop.Name ?? "");
            string row = $"{place} {tour.Levels[index], 14:G4} {stop.Yaw, 10:0.00} {wait, 9}  {name}";
            terminal.Out.WriteLine(row.TrimEnd());
        }

        if (itinerary.Visits.Length > itinerary.Stops.Length)
            terminal.Out.WriteLine($"Over all laps, each route has {itinerary.Visits.Length} legs.");
        terminal.Out.WriteLine("Exposure is per metre driven, so waiting at a stop is not counted, even in view.");
    }
}
