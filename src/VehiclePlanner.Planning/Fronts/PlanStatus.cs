namespace VehiclePlanner.Planning;

/// <summary>How a search ended. Only the first two come with routes.</summary>
public enum PlanStatus
{
    /// <summary>The search finished.</summary>
    Complete,

    /// <summary>Time or memory ran out. The routes are valid, but better ones may exist.</summary>
    Partial,

    /// <summary>The robot does not fit where it starts.</summary>
    StartBlocked,

    /// <summary>The robot does not fit at the goal.</summary>
    GoalBlocked,

    /// <summary>The goal is off the map, or on unknown ground.</summary>
    GoalUnknown,

    /// <summary>No route leads to the goal.</summary>
    Unreachable,

    /// <summary>Every route passes the limit.</summary>
    LimitTooLow,

    /// <summary>Time ran out before any route was found.</summary>
    TimedOut,
}
