using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Mission;

/// <summary>Where the operator wants the vehicle, and on what terms.</summary>
/// <param name="Point">In the map frame.</param>
/// <param name="ExposureLimit">Bounds an automatic choice. Otherwise it is only shown.</param>
/// <param name="BudgetMs">The time for a search; null for the configured one.</param>
internal sealed record Goal(Point2 Point, double? ExposureLimit, double? BudgetMs)
{
    /// <summary>The heading to end with; null for any.</summary>
    public double? Yaw { get; init; }

    /// <summary>Within this many metres, the nearest point that can be reached will do.</summary>
    public double Tolerance { get; init; }

    /// <summary>By criterion, infinite where there is none. They bound each front and mission to this goal.</summary>
    public double[]? Limits { get; init; }
}

/// <summary>What the vehicle is doing. Only <see cref="MissionStateMachine"/> changes it.</summary>
/// <param name="Phase">The state's name in the <c>state</c> message.</param>
/// <param name="Mode">The coarser name, which several states may share.</param>
/// <param name="Goal">Null if none is set.</param>
internal abstract record MissionState(Phase Phase, Mode Mode, Goal? Goal);

/// <summary>The planner is getting a map ready.</summary>
internal sealed record LoadingMap() : MissionState(Phase.LoadingMap, Mode.Starting, null);

/// <summary>There is no goal, or no route to it.</summary>
internal sealed record Idle(Goal? Goal) : MissionState(Phase.Idle, Mode.Idle, Goal);

/// <summary>A new map is being built.</summary>
internal sealed record Mapping() : MissionState(Phase.Mapping, Mode.Idle, null);

/// <summary>The planner is searching for a front.</summary>
/// <param name="Goal">Where the routes lead.</param>
/// <param name="IsAutomatic">Whether the operator has agreed that the vehicle sets out on the result by itself.</param>
internal sealed record Searching(Goal Goal, bool IsAutomatic) : MissionState(Phase.Searching, Mode.Planning, Goal);

/// <summary>A front is on offer.</summary>
internal sealed record Choosing(Goal Goal) : MissionState(Phase.Choosing, Mode.Choosing, Goal);

/// <summary>Any state between the choice of a route and arrival.</summary>
internal abstract record OnMission(Phase Phase, Mode Mode, ActiveMission Mission)
    : MissionState(Phase, Mode, Mission.Goal);

/// <summary>Any state of a mission in which the vehicle may move without a further word from the operator.</summary>
internal abstract record UnderWay(Phase Phase, Mode Mode, ActiveMission Mission) : OnMission(Phase, Mode, Mission);

/// <summary>The vehicle stands until the planner has a path for it.</summary>
internal sealed record AwaitingPath(ActiveMission Mission) : UnderWay(Phase.AwaitingPath, Mode.Planning, Mission);

/// <summary>Any state in which the vehicle moves along its path.</summary>
internal abstract record Driving(Phase Phase, Mode Mode, ActiveMission Mission) : UnderWay(Phase, Mode, Mission);

/// <summary>The vehicle drives straight ahead until the fixes show which way that is.</summary>
internal sealed record FindingHeading(ActiveMission Mission) : UnderWay(Phase.FindingHeading, Mode.Planning, Mission);

/// <summary>The path is active, and is being followed.</summary>
internal sealed record Following(ActiveMission Mission) : Driving(Phase.Following, Mode.Executing, Mission);

/// <summary>
/// A stretch of the path is driven in reverse. The path is not active, since no one else may follow that.
/// </summary>
internal sealed record Backing(ActiveMission Mission) : Driving(Phase.Backing, Mode.Planning, Mission);

/// <summary>The vehicle stands until its way clears, it finds another, or its time to wait is up.</summary>
/// <param name="Mission">It goes on without the operator.</param>
/// <param name="Cause">What it will hold for in the end.</param>
/// <param name="BlockedMotion">The motion that an obstacle forbade, or zero.</param>
internal sealed record Waiting(ActiveMission Mission, Problem Cause, Twist BlockedMotion)
    : UnderWay(Phase.Waiting, Mode.Planning, Mission);

/// <summary>The vehicle has stopped, and only the operator can send it on.</summary>
/// <param name="Mission">Kept for a resume.</param>
/// <param name="Cause">Why it stopped. The cause may since have gone.</param>
/// <param name="BlockedMotion">The latest motion that an obstacle forbade, or zero.</param>
internal sealed record Holding(ActiveMission Mission, Problem Cause, Twist BlockedMotion = default)
    : OnMission(Phase.Holding, Mode.Holding, Mission);

internal sealed record Arrived() : MissionState(Phase.Arrived, Mode.Arrived, null);
