using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>Turns a route of the roadmap into the curve that is driven.</summary>
/// <param name="lattice">For the manoeuvres that tight places need.</param>
/// <param name="settings">Without a body in them, a route is only smoothed.</param>
/// <param name="space">What to keep clear of.</param>
internal sealed class RouteShaper(Lattice lattice, PlannerSettings settings, BodySpace space)
{
    /// <summary>After a departure, a bend up to this is rounded. A sharper one is turned on the spot.</summary>
    private const double MaxRoundedRadians = 75 * Angles.Degree;

    /// <summary>The route's direction after a departure is taken over this many metres.</summary>
    private const double DirectionMetres = 1;

    /// <summary>The widening aims this far past the room that it wants, since it weakens as it gets there.</summary>
    private const double OvershootMetres = 0.05;

    /// <summary>
    /// Whether the deadline may cut the check with the rectangle short too, and not only the smoothing.
    /// </summary>
    public bool MayGiveUp { get; init; }

    /// <summary>The exposure that the widening should keep within, and the exposure that it must.</summary>
    public (double Planned, double Hard) ExposureLimits { get; init; } =
        (double.PositiveInfinity, double.PositiveInfinity);

    /// <summary>By criterion, what the widening must keep within besides. Null for no such limits.</summary>
    public double[]? Limits { get; init; }

    /// <param name="route">From the start to the goal, with the points of its departure.</param>
    /// <param name="departure">Null if it has none.</param>
    /// <param name="endYaw">The heading wanted at the goal, if any.</param>
    /// <param name="field">The threats.</param>
    /// <param name="deadline">Its smoothing phase is used.</param>
    public Fitted Shape(Point2[] route, Departure? departure, double? endYaw, ExposureField field, Deadline deadline)
    {
        if (MayGiveUp && deadline.IsSmoothingOver())
            return default;
        Deadline? limit = MayGiveUp ? deadline : null;
        Waypoint[] waypoints = departure?.Waypoints ?? [new Waypoint(route[0])];
        Point2[] onRoadmap = route[(waypoints.Length - 1)..];
        if (departure?.Kind != DepartureEnd.AtTheGoal)
        {
            Point2[]? clear = settings.Body is null
                ? onRoadmap
                : new Bypass(space.Around, settings, limit).Round(onRoadmap);
            if (clear is null)
                return default;
            var smoother = new Smoother(clear, space.Around, field, settings.Radius)
            {
                LeadInYaw = LeadInYaw(departure, clear),
                Widening = settings.Body is null ? null : WideningFor(route, field),
            };
            waypoints = [.. waypoints, .. smoother.Run(deadline).Skip(1).Select(point => new Waypoint(point))];
        }
        else if (waypoints.Length == 1)
        {
            // The vehicle is there already. A curve has two ends all the same.
            return new Fitted(new Curve([waypoints[0], waypoints[0]], endYaw));
        }

        var curve = new Curve(waypoints, endYaw);
        return settings.Body is null ? new Fitted(curve) : new CurveFitter(lattice, space, limit).Fit(curve);
    }

    private Widening WideningFor(Point2[] route, ExposureField field)
    {
        double CostIn(Func<Point2, Point2, double> along) => route.Zip(route[1..], along).Sum();

        double exposure = CostIn(field.Along);
        double share = Widening.CostShareFor(exposure, ExposureLimits.Planned, ExposureLimits.Hard);
        if (Limits is not null)
        {
            double[] costs =
            [
                Polyline.Length(route),
                exposure,
                .. field.Sources.Criteria.Select(each => CostIn(each.Along)),
            ];
            foreach ((double cost, double limit) in costs.Zip(Limits))
                share = Math.Min(share, Widening.CostShareFor(cost, limit, limit));
        }

        return new(space, settings.TurningClearance + OvershootMetres) { MaxCostShare = share };
    }

    private static double? LeadInYaw(Departure? departure, Point2[] onRoadmap)
    {
        if (departure is not { Waypoints: [_, .., { IsReachedInReverse: false, IsStop: false }] })
            return null;
        Point2 ahead = onRoadmap.FirstOrDefault(
            point => point.DistanceTo(onRoadmap[0]) > DirectionMetres,
            onRoadmap[^1]
        );
        return Math.Abs(departure.End.ToLocal(ahead).Bearing) <= MaxRoundedRadians ? departure.End.Yaw : null;
    }
}
