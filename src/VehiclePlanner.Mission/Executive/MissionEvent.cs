using VehiclePlanner.Core;

namespace VehiclePlanner.Mission;

/// <summary>
/// Something that may change the mission's state. Whoever raises it has already checked that it holds.
/// </summary>
internal abstract record MissionEvent;

// From the operator's commands, once CommandHandler has accepted them.

internal sealed record GoalSet(Goal Goal, bool IsAutomatic, Command Cause) : MissionEvent;

/// <summary>The threats or the zones were replaced, or the obstacles cleared.</summary>
/// <param name="Cause">The command.</param>
/// <param name="PathStillFits">Whether a mission is under way on a path that is clear and within its allowance.</param>
internal sealed record ThreatsChanged(Command Cause, bool PathStillFits) : MissionEvent;

internal sealed record PoseSet(Command Cause) : MissionEvent;

/// <summary>The operator wants a finer front, which this job will find.</summary>
internal sealed record RefineAsked(PlanJob Job) : MissionEvent;

internal sealed record RouteSelected(string PlanId, ChosenRoute Route, double Allowance, Command Cause) : MissionEvent
{
    /// <summary>By criterion, and infinite where there is none. Null if exposure alone has one.</summary>
    public double[]? OtherAllowances { get; init; }
}

/// <summary>The operator chose a route that is now blocked, or that starts where the vehicle no longer is.</summary>
internal sealed record FrontOutdated(Command Cause) : MissionEvent;

internal sealed record Resumed(bool PathStillFits) : MissionEvent;

internal sealed record Cancelled : MissionEvent;

internal sealed record MappingStarted : MissionEvent;

internal sealed record MapSaved : MissionEvent;

internal sealed record MapDiscarded : MissionEvent;

/// <summary>What the operator agreed to for an automatic choice may no longer be what they want.</summary>
internal sealed record ConsentWithdrawn : MissionEvent;

// From the safety rules.

/// <summary>A safety rule is broken, or the operator has paused.</summary>
/// <param name="Cause">Which of them.</param>
/// <param name="BlockedMotion">The motion that an obstacle forbids, if that is the cause.</param>
internal sealed record StopRequired(Problem Cause, Twist? BlockedMotion = null) : MissionEvent;

/// <summary>A jog was refused because of an obstacle.</summary>
internal sealed record JogBlocked(Twist Motion) : MissionEvent;

// From the planner, and from MissionSupervisor.

/// <param name="Map">Null if the vehicle starts without one.</param>
internal sealed record MapLoaded(PreparedMap? Map) : MissionEvent;

/// <summary>A search has ended outside any mission. It may have found no route.</summary>
internal sealed record SearchEnded(PlanResult Result) : MissionEvent;

/// <param name="Trajectory">The new path.</param>
/// <param name="PlanId">Of the front that it comes from.</param>
/// <param name="Option">Its place in that front; null after a replan.</param>
internal sealed record PathFound(Trajectory Trajectory, string PlanId, int? Option) : MissionEvent;

/// <summary>
/// The present path is the one to follow after all: the planner has no better, or the way has cleared.
/// </summary>
internal sealed record PathConfirmed : MissionEvent;

/// <summary>The path is blocked or costs too much, or the vehicle has left it.</summary>
internal sealed record ReplanNeeded : MissionEvent;

/// <summary>Something is in the way that may yet go, and the mission may wait for it.</summary>
/// <param name="Cause">What it would hold for.</param>
/// <param name="BlockedMotion">The motion that an obstacle forbids, or zero.</param>
internal sealed record WayBlocked(Problem Cause, Twist BlockedMotion = default) : MissionEvent;

/// <summary>It is time to look for another way, without giving the present path up.</summary>
internal sealed record DetourWanted : MissionEvent;

/// <summary>The path goes from forward to reverse here, or back.</summary>
internal sealed record GearChanged : MissionEvent;

/// <summary>The heading is too poorly known to follow the path by.</summary>
internal sealed record HeadingNeeded : MissionEvent;

internal sealed record HeadingFound : MissionEvent;

/// <summary>The mission cannot go on as it was approved.</summary>
internal sealed record MissionBlocked(Problem Cause) : MissionEvent;

internal sealed record GoalReached : MissionEvent;
