using VehiclePlanner.Core;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner.Mission;

/// <summary>What a command asks for.</summary>
internal abstract record Order
{
    /// <summary>Whether it can start motion, and so needs a fresh token in every mode.</summary>
    public virtual bool StartsMotion => false;

    /// <summary>
    /// If not, it is refused as <c>busy</c> from the choice of a route until the vehicle holds or arrives.
    /// </summary>
    public virtual bool IsAllowedUnderWay => false;

    /// <summary>Whether it changes what a search goes by, and so what an automatic choice would set out on.</summary>
    public virtual bool ChangesTheSearch => false;

    /// <summary>How old its token may be.</summary>
    public virtual double TokenLifeSeconds => Tokens.LifeSeconds;

    /// <summary>What it changes that is kept across restarts.</summary>
    public virtual StoredItem? Stores => null;
}

/// <summary>Exactly one of <paramref name="Point"/> and <paramref name="Place"/> is given.</summary>
internal sealed record SetGoal(
    Point2? Point,
    LatLon? Place = null,
    double? ExposureLimit = null,
    bool AutoSelect = false,
    double? BudgetMs = null,
    double? Yaw = null,
    double Tolerance = 0
) : Order
{
    public CostLimits? Limits { get; init; }

    public override bool StartsMotion => AutoSelect;

    public override bool IsAllowedUnderWay => true;
}

internal sealed record SelectOption(string PlanId, int Option, double? Allowance = null) : Order
{
    /// <summary>Each takes the place of the route's default allowance.</summary>
    public CostLimits? Limits { get; init; }

    public override bool StartsMotion => true;

    public override bool IsAllowedUnderWay => true;
}

internal sealed record Refine(string PlanId, double FromExposure, double ToExposure) : Order;

/// <summary>Replaces a whole set of things that routes go by.</summary>
internal abstract record Replacement : Order
{
    /// <summary>The revision that the sender's edit began from. Null to replace whatever there is.</summary>
    public int? BaseRevision { get; init; }

    public override bool IsAllowedUnderWay => true;

    public override bool ChangesTheSearch => true;
}

internal sealed record SetThreats(Threat[] Threats) : Replacement
{
    public override StoredItem? Stores => StoredItem.Threats;
}

internal sealed record SetZones(GivenZones Zones) : Replacement
{
    public override StoredItem? Stores => StoredItem.Zones;
}

/// <summary>Forgets what the LIDAR has added to the map. What the map itself blocks stays blocked.</summary>
internal sealed record ClearObstacles : Order
{
    public override bool IsAllowedUnderWay => true;

    public override bool ChangesTheSearch => true;
}

/// <param name="Pose">Only its yaw counts if there is a <paramref name="Place"/>.</param>
/// <param name="Place">Null if the position was given in the map frame.</param>
internal sealed record SetPose(Pose2 Pose, LatLon? Place = null) : Order
{
    public override bool ChangesTheSearch => true;
}

/// <summary><c>pause</c>, or <c>cancel</c> if it forgets the goal. It is always carried out.</summary>
internal sealed record Stop(bool ForgetsGoal) : Order
{
    public override bool IsAllowedUnderWay => true;
}

internal sealed record Resume : Order
{
    public override bool StartsMotion => true;

    /// <summary>So that it is refused as <c>notHolding</c>, which says more.</summary>
    public override bool IsAllowedUnderWay => true;
}

internal sealed record Jog(Twist Twist) : Order
{
    public override bool StartsMotion => true;

    /// <summary>Whoever drives by hand must be seeing the present.</summary>
    public override double TokenLifeSeconds => 0.5;
}

internal sealed record StartMapping : Order;

internal sealed record DiscardMap : Order;

internal sealed record SaveMap : Order
{
    public override StoredItem? Stores => StoredItem.Map;
}
