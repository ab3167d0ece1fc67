using VehiclePlanner.Maps;

namespace VehiclePlanner.Planning;

/// <summary>The <c>planner</c> section of a configuration or a scenario.</summary>
internal sealed record PlannerSettings
{
    public const double MaxRadius = 1000;
    public const double MinBudgetMs = 0.001;
    public const double MaxBudgetMs = 3_600_000;

    /// <summary>The rectangle to plan with. Null to plan with the disc of <see cref="RobotRadius"/>.</summary>
    public Footprint? Body { get; init; }

    /// <summary>Of the disc that covers the vehicle in every heading. It is not used if there is a body.</summary>
    public double RobotRadius { get; init; } = 0.6;

    /// <summary>Covers the error of the pose and of tracking.</summary>
    public double ClearanceMargin { get; init; } = 0.15;

    public int Nodes { get; init; } = 8000;

    public int Neighbors { get; init; } = 13;

    public int Levels { get; init; } = 768;

    /// <summary>A front error to guarantee, as a fraction, in place of <see cref="Levels"/>.</summary>
    public double? MaxError { get; init; }

    /// <summary>Whether the routes of a sweep are freed from the roadmap.</summary>
    public bool Polish { get; init; } = true;

    public int Seed { get; init; } = 1;

    public double BudgetMs { get; init; } = 250;

    public bool AllowUnknown { get; init; }

    /// <summary>The size of the label pool, or null to suit the roadmap.</summary>
    public int? Labels { get; init; }

    /// <summary>The costs after distance and exposure. They come with the map, from <c>layers</c>.</summary>
    public IReadOnlyList<Criterion> Criteria { get; init; } = [];

    /// <summary>The room that the vehicle takes to each side of its path.</summary>
    public double HalfWidth => Body?.HalfWidth ?? RobotRadius;

    /// <summary>The clearance that every route keeps.</summary>
    public double Radius => HalfWidth + ClearanceMargin;

    /// <summary>The clearance with which the vehicle may have any heading.</summary>
    public double TurningClearance => (Body?.TurningRadius ?? RobotRadius) + ClearanceMargin;

    /// <summary>At most this many: each node's nearest neighbours, both ways.</summary>
    public long MaxArcs => 2L * Nodes * Neighbors;

    public PlannerSettings With(Field? section)
    {
        if (section is null)
            return this;
        return this with
        {
            RobotRadius = section.Optional("robotRadius")?.Number(0, MaxRadius) ?? RobotRadius,
            ClearanceMargin = section.Optional("clearanceMargin")?.Number(0, MaxRadius) ?? ClearanceMargin,
            Nodes = section.Optional("nodes")?.Integer(1, PlannerLimits.RoadmapNodes) ?? Nodes,
            Neighbors = section.Optional("neighbors")?.Integer(1, PlannerLimits.Neighbors) ?? Neighbors,
            Levels = section.Optional("levels")?.Integer(1, PlannerLimits.Levels) ?? Levels,
            MaxError = section.Optional("maxError")?.Number(0, SearchOptions.HighestMaxError) ?? MaxError,
            Polish = section.Optional("polish")?.Flag() ?? Polish,
            Seed = section.Optional("seed")?.Integer(int.MinValue, int.MaxValue) ?? Seed,
            BudgetMs = section.Optional("budgetMs")?.Number(MinBudgetMs, MaxBudgetMs) ?? BudgetMs,
            AllowUnknown = section.Optional("allowUnknown")?.Flag() ?? AllowUnknown,
        };
    }

    public void RequireArcsWithin(long limit)
    {
        if (MaxArcs > limit)
            throw new InputException(
                $"{Nodes} nodes with {Neighbors} neighbors each can make {MaxArcs} arcs; "
                    + $"the limit is {limit}. Lower one of them."
            );
    }
}
