using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>Where a mission of many stops goes after its start.</summary>
/// <param name="Stops">Each once, however often it is visited.</param>
/// <param name="Visits">Indexes into the stops, in the order driven. Each ends a leg, and the last is the goal.</param>
internal sealed record Itinerary(TourStop[] Stops, int[] Visits)
{
    /// <summary>Over all laps. It bounds the size of a route.</summary>
    public const int MaxVisits = 1000;

    /// <summary>How far a stop that cannot be reached may be moved, in metres.</summary>
    public double Tolerance { get; init; }

    /// <summary>Each lap visits all the stops in order.</summary>
    /// <exception cref="InputException">That makes too many visits.</exception>
    public static Itinerary Of(TourStop[] stops, int laps = 1)
    {
        long visits = (long)stops.Length * laps;
        if (visits > MaxVisits)
            throw new InputException(
                $"{laps} laps of {stops.Length} stops make {visits} legs; the limit is {MaxVisits}."
            );
        return new Itinerary(stops, [.. Enumerable.Range(0, (int)visits).Select(visit => visit % stops.Length)]);
    }

    /// <summary>How a message names a stop. People count from 1.</summary>
    public string TitleOf(int stop) =>
        Stops[stop].Name is { } name ? $"stop {stop + 1} ({UserText.Quote(name)})" : $"stop {stop + 1}";
}
