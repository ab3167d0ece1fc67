using VehiclePlanner.Maps;

namespace VehiclePlanner.Simulation;

/// <summary>When something happens. By default that is at once.</summary>
/// <param name="AfterSeconds">Not before this time.</param>
/// <param name="Near">If given, not until the vehicle's middle is near this point either.</param>
/// <param name="Radius">How near, in metres.</param>
internal readonly record struct Cue(double AfterSeconds = 0, Point2? Near = null, double Radius = 0)
{
    public static Cue Within(double radius, Point2 point) => new(0, point, radius);

    public bool IsGiven(double now, Point2 vehicle)
    {
        bool isNear = Near is not { } point || point.DistanceTo(vehicle) <= Radius;
        return isNear && now >= AfterSeconds;
    }
}
