using VehiclePlanner.Core;
using VehiclePlanner.Localization;
using VehiclePlanner.Planning;

namespace VehiclePlanner.Mission;

/// <summary>All of the configuration that the control loop goes by.</summary>
internal sealed record MissionSettings(
    PlannerSettings Planner,
    MotionLimits Motion,
    SafetySettings Safety,
    MappingSettings Mapping,
    SensorLayout Layout
)
{
    // The default limits on the pose's uncertainty.
    private const double MinDrivingSigmaMetres = 0.05;
    private const double OutsideControllerSigmaMetres = 2;

    public bool HasBase { get; init; }

    /// <summary>Whether the daemon turns the wheels itself, rather than hand the path to another controller.</summary>
    public bool Drives { get; init; }

    /// <summary>Whether there is a <c>vehicle</c> section, and so a rectangle to plan with.</summary>
    public bool HasBody => Planner.Body is not null;

    /// <summary>Whether the vehicle may find its heading by moving, and arrive by a coarse pose.</summary>
    public bool AcceptsCoarsePose => Layout.AcceptsCoarsePose;

    /// <summary>Whether a mission may stop for an obstacle and go on again by itself.</summary>
    public bool MayWait => Safety.WaitSeconds > 0;

    /// <summary>Whether a mission may drive up to what is in its way, to go round it or to hold there.</summary>
    public bool DrivesUpToLook => Drives && MayWait;

    /// <summary>
    /// Whether the vehicle slows for what is near. Without the keys that ask for it, it stops instead.
    /// </summary>
    public bool SlowsDown => Drives && (HasBody || MayWait);

    /// <summary>
    /// An obstacle this near to a path blocks it. The path has more room, so a little noise does not.
    /// </summary>
    public double BlockingRadius => Planner.HalfWidth + (HasBody ? Planner.ClearanceMargin / 2 : 0);

    public ObstacleRules ObstacleRules => new(IsFine: HasBody, Ages: HasBody || MayWait);

    /// <summary>The longest wait for a scan that is normal, beyond the usual few hundredths of a second.</summary>
    public double ScanSeconds { get; init; }

    /// <summary>How long the vehicle may go on without news from a sensor or the control loop.</summary>
    public double BlindSeconds => Safety.BlindDistance / Motion.MaxSpeed;

    public double MaxScanAgeSeconds => BlindSeconds + ScanSeconds;

    public double MaxPositionSigma => Safety.MaxPositionSigma ?? DefaultMaxPositionSigma;

    private double DefaultMaxPositionSigma =>
        Drives ? Math.Max(Planner.ClearanceMargin, MinDrivingSigmaMetres) : OutsideControllerSigmaMetres;
}
