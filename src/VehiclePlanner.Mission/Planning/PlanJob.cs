using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner.Mission;

internal enum PlanPurpose
{
    /// <summary>A whole front, for the operator to choose from.</summary>
    Offer,

    /// <summary>The shortest route within the operator's limit, to set out on at once.</summary>
    AutoSelect,

    /// <summary>The shortest route within what is left of the allowance.</summary>
    Replan,

    /// <summary>No search: only the smoothing of the route that the operator chose.</summary>
    Smooth,

    /// <summary>No search: only working out what new observers see, while there is nothing else to do.</summary>
    Prepare,
}

/// <summary>The range of exposure that a front was refined to, and that of the whole front.</summary>
internal sealed record Refinement(double From, double To, double FrontMin, double FrontMax);

/// <summary>A route of a front, and its place in that front.</summary>
internal sealed record ChosenRoute(int Option, Point2[] Points)
{
    /// <summary>The manoeuvre that its first points belong to, if any.</summary>
    public Departure? Departure { get; init; }

    public static ChosenRoute Of(Plan plan, int option) =>
        new(option, plan.PointsOf(option)) { Departure = plan.Options[option].Departure };

    /// <summary>A manoeuvre may come nearer, and is left to the collision check.</summary>
    public bool IsClearOf(ObstacleSet obstacles, double radius)
    {
        for (int point = Departure?.Waypoints.Length ?? 1; point < Points.Length; point++)
        {
            if (!obstacles.IsClear(Points[point - 1], Points[point], radius))
                return false;
        }

        return true;
    }
}

/// <summary>All that the planner needs for one job. It shares nothing that the control loop changes.</summary>
internal sealed record PlanJob(
    PlanPurpose Purpose,
    Point2 Start,
    Point2 Goal,
    ExposureField Exposure,
    int ThreatsRevision,
    Point2[] Obstacles
)
{
    public string PlanId { get; init; } = "";

    public string? CommandId { get; init; }

    /// <summary>The heading to end with; null for any.</summary>
    public double? GoalYaw { get; init; }

    /// <summary>How far from the goal the routes may end, in metres.</summary>
    public double GoalTolerance { get; init; }

    /// <summary>The operator's, which is only shown.</summary>
    public double? ExposureLimit { get; init; }

    /// <summary>What bounds the search.</summary>
    public double SearchLimit { get; init; } = double.PositiveInfinity;

    /// <summary>The operator's, by criterion. They are the routes' default allowances.</summary>
    public double[]? Limits { get; init; }

    /// <summary>What bounds the search besides <see cref="SearchLimit"/>, by criterion.</summary>
    public double[]? SearchLimits { get; init; }

    /// <summary>What the driven curve must keep within, by criterion. It may use the search's reserve.</summary>
    public double[]? CurveLimits { get; init; }

    public AllowanceTerms Terms { get; init; }

    public Refinement? Refinement { get; init; }

    /// <summary>Null if the vehicle does not drive itself, or has no heading.</summary>
    public Vicinity? Vicinity { get; init; }

    /// <summary>Widened for the uncertainty of the pose.</summary>
    public ZoneSet Zones { get; init; } = ZoneSet.None;

    /// <summary>What has moved of late, to be given more room.</summary>
    public Point2[] Movers { get; init; } = [];

    /// <summary>The obstacles that need no second look. Null if the vehicle may not drive up to the others.</summary>
    public Point2[]? SeenFromNear { get; init; }

    /// <summary>The route to smooth, if there is to be no search.</summary>
    public ChosenRoute? Choice { get; init; }

    public double BudgetMs { get; init; }

    /// <summary>When the budget began, in seconds of the monotonic clock.</summary>
    public double RequestedAt { get; init; }
}
