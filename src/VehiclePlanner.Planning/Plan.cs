using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <param name="Distance">In metres.</param>
/// <param name="Exposure">The integral of the threat level along the route.</param>
/// <param name="Route">Indexes into the plan's waypoints, from start to goal.</param>
/// <param name="Slackness">From the method basic only, in the unit of the cost that it split into levels.</param>
internal sealed record RouteOption(double Distance, double Exposure, int[] Route, double? Slackness = null)
{
    /// <summary>The manoeuvre that the first points of the route belong to, if any.</summary>
    public Departure? Departure { get; init; }

    /// <summary>One for each visit, if the plan has a <see cref="Tour"/>.</summary>
    public RouteLeg[]? Legs { get; init; }

    /// <summary>What a mission by this route may spend by default. Only a vehicle knows it.</summary>
    public double? Allowance { get; init; }

    /// <summary>By criterion. Null if there are only distance and exposure.</summary>
    public double[]? Costs { get; init; }

    /// <summary>Like <see cref="Allowance"/>, by criterion. Null with two criteria and no limits by name.</summary>
    public double[]? Allowances { get; init; }

    public double CostIn(int criterion) =>
        criterion switch
        {
            Criterion.Distance => Distance,
            Criterion.Exposure => Exposure,
            _ => Costs![criterion],
        };
}

internal sealed record PlanTimings(double RoadmapMs, double CostsMs, double SolveMs, double TotalMs)
{
    public double PolishMs { get; init; }
}

/// <summary>Whether polishing finished, or time ran out and some routes are still as the roadmap gave them.</summary>
internal enum PolishStatus
{
    Complete,
    Partial,
}

/// <summary>A copy of a planner's answer, in metres, that outlives the next query.</summary>
internal sealed record Plan(
    PlanStatus Status,
    Method Method,
    int Levels,
    int LevelsDone,
    int Nodes,
    int Arcs,
    PlanTimings Timings,
    Point2[] Waypoints,
    RouteOption[] Options
)
{
    /// <summary>Why there is no route.</summary>
    public string? Message { get; init; }

    /// <summary>Null if there is just a goal.</summary>
    public Tour? Tour { get; init; }

    /// <summary>With no route, the nearest point to the goal that can be reached.</summary>
    public Point2? NearestGoal { get; init; }

    /// <summary>Where the routes end, if that is only within the goal's tolerance.</summary>
    public Point2? MovedGoal { get; init; }

    /// <summary>The front is proved to be within this fraction of the graph's exact one.</summary>
    public double? ErrorBound { get; init; }

    /// <summary>Null if the routes were not to be polished.</summary>
    public PolishStatus? Polish { get; init; }

    public double? LeastExposure { get; init; }

    /// <summary>In place of <see cref="LeastExposure"/>, when the limit was of distance.</summary>
    public double? LeastDistance { get; init; }

    /// <summary>Their names. Null if there are only distance and exposure.</summary>
    public string[]? Criteria { get; init; }

    /// <summary>The criteria whose limits leave no route, in words. Null for a plain limit on exposure.</summary>
    public string? LimitsPassed { get; init; }

    /// <summary>The place of the shortest option, which with two criteria is the last.</summary>
    public int Shortest =>
        Criteria is null
            ? Options.Length - 1
            : Enumerable.Range(0, Options.Length).MinBy(option => Options[option].Distance);

    /// <summary>Says what the least limit is, if the one given was too low.</summary>
    public Plan WithLowestLimit(Front front, CostOrder order, double unitsPerCost)
    {
        if (front.Status != PlanStatus.LimitTooLow)
            return this;
        double least = front.LeastSecondary / unitsPerCost;
        return order == CostOrder.Swapped ? this with { LeastDistance = least } : this with { LeastExposure = least };
    }

    public Point2[] PointsOf(int option) => Array.ConvertAll(Options[option].Route, waypoint => Waypoints[waypoint]);
}
