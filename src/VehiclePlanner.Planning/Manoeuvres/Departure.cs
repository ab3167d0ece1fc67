using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>Where a <see cref="Departure"/> ends.</summary>
internal enum DepartureEnd
{
    /// <summary>The vehicle can turn any way there.</summary>
    InTheOpen,

    /// <summary>It is still in a narrow place, and can only go on ahead.</summary>
    LinedUp,

    AtTheGoal,
}

/// <summary>A manoeuvre from a start at which the vehicle cannot simply turn and drive off.</summary>
/// <param name="Waypoints">The first is the start.</param>
/// <param name="End">The pose that it leads to.</param>
/// <param name="Kind">What the vehicle can do there.</param>
internal sealed record Departure(Waypoint[] Waypoints, Pose2 End, DepartureEnd Kind)
{
    public bool Reverses => Array.Exists(Waypoints, waypoint => waypoint.IsReachedInReverse);

    public double Length => Sum((from, to) => from.DistanceTo(to));

    public double ExposureIn(ExposureField field) => Sum(field.Along);

    public double CostIn(Criterion criterion) => Sum(criterion.Along);

    private double Sum(Func<Point2, Point2, double> cost)
    {
        double sum = 0;
        for (int index = 1; index < Waypoints.Length; index++)
            sum += cost(Waypoints[index - 1].Position, Waypoints[index].Position);
        return sum;
    }
}
