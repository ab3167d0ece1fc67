using VehiclePlanner.Core;
using VehiclePlanner.Maps;

namespace VehiclePlanner.Mission;

/// <summary>What the safety rules judge, and the test that each of them makes.</summary>
/// <param name="Settings">The limits.</param>
/// <param name="Time">This tick.</param>
/// <param name="Perception">What the sensors say.</param>
/// <param name="Battery">How long the battery has been under its limits.</param>
/// <param name="Map">Null if there is none.</param>
/// <param name="OperatorSeenAt">When the newest token that an operator has echoed was issued.</param>
/// <param name="IsCollisionAhead">The verdict of <see cref="CollisionMonitor"/> on the motion in question.</param>
/// <param name="IsCreeping">Whether the wheels were last sent over ground that has not been seen.</param>
internal readonly record struct SafetyInputs(
    MissionSettings Settings,
    LoopTime Time,
    Perception Perception,
    BatteryMonitor Battery,
    PreparedMap? Map,
    double OperatorSeenAt,
    bool IsCollisionAhead,
    bool IsCreeping
)
{
    private const double MaxYawSigmaRadians = 5 * Angles.Degree;

    /// <summary>The verdict of <see cref="ZoneGuard"/> on the motion in question.</summary>
    public bool IsZoneAhead { get; init; }

    public bool HasLoopStalled => Time.SecondsSinceLastTick > Settings.BlindSeconds;

    public bool IsEmergencyStopped => Perception.Base is { IsEmergencyStopped: true };

    public bool IsLockedOut => Perception.Base is { IsLockedOut: true };

    public bool IsBaseSilent => Settings.HasBase && Time.Now - Perception.BaseAt > Settings.BlindSeconds;

    public bool IsCurrentLimited => HasBaseFault(BaseFaults.CurrentLimit);

    public bool HasOvervoltage => HasBaseFault(BaseFaults.Overvoltage);

    public bool IsOverheating => HasBaseFault(BaseFaults.Overheating);

    public bool IsBatteryFlat => Battery.IsFlat;

    public bool IsLidarSilent =>
        Settings.Layout.Lidar is not null && Time.Now - Perception.ScanAt > Settings.MaxScanAgeSeconds;

    public bool IsLidarFrozen => Perception.ScanFrozenSeconds > Settings.BlindSeconds;

    public bool IsLidarCovered => Perception.ScannerCoveredSeconds > Settings.BlindSeconds;

    public bool AreWheelsSlipping => Perception.Localizer.AreWheelsSlipping;

    public bool HasCreptIntoSomething => IsCreeping && Perception.Localizer.AreWheelsSuspect;

    public bool HasNoPose => Perception.Pose is null;

    public bool IsLost => HasNoPose && Perception.Localizer.IsLost;

    public bool IsPoseUnconfirmed => Perception.Localizer.IsUnconfirmed;

    public bool IsPoseUncertain
    {
        get
        {
            if (Perception.Pose is not { } pose)
                return false;
            bool isHeadingUncertain = Settings.Drives && pose.YawSigma > MaxYawSigmaRadians;
            if (HeadingFinder.IsAllowed(Settings, Perception))
                isHeadingUncertain = false;
            return pose.PositionSigma > Settings.MaxPositionSigma || isHeadingUncertain;
        }
    }

    public bool IsOffMap => Perception.Pose is { } pose && Map is not null && !Map.Grid.Contains(pose.Position);

    public bool LacksRoomToFindHeading =>
        HeadingFinder.IsNeeded(Settings, Perception)
        && Perception.Pose is { } pose
        && Map is not null
        && !HeadingFinder.HasRoom(Settings, pose, Map.Clearance);

    public bool IsOperatorSilent =>
        !Settings.Safety.FinishWithoutOperator && Time.Now - OperatorSeenAt > Settings.Safety.HeartbeatSeconds;

    private bool HasBaseFault(BaseFaults fault) => Perception.Base is { } status && (status.Faults & fault) != 0;
}
