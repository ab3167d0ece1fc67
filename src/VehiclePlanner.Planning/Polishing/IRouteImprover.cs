using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>Holds one route, and moves it to lower distance + weight × exposure. Its ends stay where they are.</summary>
internal interface IRouteImprover
{
    /// <summary>The most points that a route may have while it is moved.</summary>
    public const int MaxPoints = 4096;

    /// <param name="ground">Serves until the next route is loaded.</param>
    /// <param name="route">Clear of obstacles.</param>
    /// <param name="isRough">Whether it is still as the roadmap gave it.</param>
    /// <returns>False if the route cannot be worked on.</returns>
    public bool TryLoad(in Ground ground, ReadOnlySpan<Point2> route, bool isRough);

    /// <returns>False if the route could not be kept clear, or the effort is spent.</returns>
    public bool TrySettle(double weight);

    /// <summary>The route in few points, each leg checked to be clear. Empty if that check fails.</summary>
    public ReadOnlySpan<Point2> Outline();
}
