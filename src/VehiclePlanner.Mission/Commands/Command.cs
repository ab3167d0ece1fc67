using VehiclePlanner.Core;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner.Mission;

/// <summary>What a command asks for.</summary>
internal abstract record Order
{
    /// <summary>Whether it can start motion, and so needs a fresh token in every mode.</summary>
    public virtual bool StartsMotion => false;
}

/// <summary>Exactly one of <paramref name="Point"/> and <paramref name="Place"/> is given.</summary>
internal sealed record SetGoal(
    Point2? Point,
    LatLon? Place = null,
    double? ExposureLimit = null,
    bool AutoSelect = false,
    double? BudgetMs = null
) : Order
{
    public override bool StartsMotion => AutoSelect;
}

internal sealed record SelectOption(string PlanId, int Option, double? Allowance = null) : Order
{
    public override bool StartsMotion => true;
}

internal sealed record Refine(string PlanId, double FromExposure, double ToExposure) : Order;

internal sealed record SetThreats(Threat[] Threats) : Order;

internal sealed record SetPose(Pose2 Pose) : Order;

/// <summary><c>pause</c>, or <c>cancel</c> if it forgets the goal. It is always carried out.</summary>
internal sealed record Stop(bool ForgetsGoal) : Order;

internal sealed record Resume : Order
{
    public override bool StartsMotion => true;
}

internal sealed record Jog(Twist Twist) : Order
{
    public override bool StartsMotion => true;
}

internal sealed record StartMapping : Order;

internal sealed record SaveMap : Order;

/// <param name="Id">The sender's name for it. Only a stop may lack one.</param>
/// <param name="Order">What it asks for.</param>
/// <param name="Token">Echoed from a recent state.</param>
/// <param name="Fingerprint">Equal for commands of equal content.</param>
/// <param name="ArrivedAt">In seconds of the monotonic clock.</param>
internal sealed record Command(string? Id, Order Order, string? Token, string Fingerprint, double ArrivedAt)
{
    /// <summary>As it came, for the recording.</summary>
    public byte[] Payload { get; init; } = [];
}

/// <summary>A sign that an operator was watching when <paramref name="Token"/> was issued, and the bulky views that they want.</summary>
internal sealed record Heartbeat(string Token, bool WantsScan = false, bool WantsRoadmap = false)
{
    public byte[] Payload { get; init; } = [];
}

internal enum RefusalReason
{
    BadCommand,
    Retained,
    IdReused,
    StaleToken,
    StalePlan,
    Busy,
    NotReady,
    NotHolding,
    RouteBlocked,
    VehicleMoved,
    AllowanceTooLow,
}

internal sealed record Refusal(RefusalReason Reason, string Message);
