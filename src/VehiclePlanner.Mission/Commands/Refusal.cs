namespace VehiclePlanner.Mission;

/// <summary>Why a command was not carried out: a reason for programs, and a message for people.</summary>
internal sealed record Refusal(RefusalReason Reason, string Message)
{
    public static Refusal NotReady(string message) => new(RefusalReason.NotReady, message);

    public static Refusal NotReady(Problem problem) => NotReady($"{problem.Message} {problem.Remedy}");
}

/// <summary>The released schema of <c>reply</c> allows no others.</summary>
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
