using VehiclePlanner.Core;
using VehiclePlanner.Localization;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner.Mission;

/// <summary>The <c>safety</c> section.</summary>
internal sealed record SafetySettings
{
    /// <summary>What a chosen route may cost beyond its stated exposure, as a share of it.</summary>
    public double AllowanceMargin { get; init; } = 0.1;

    /// <summary>What an automatic choice leaves unspent, as a share of what it spends.</summary>
    public double Reserve { get; init; } = 0.05;

    /// <summary>How far the vehicle may go at top speed on no news from a sensor or from the control loop, in metres.</summary>
    public double BlindDistance { get; init; } = 0.3;

    public double HeartbeatSeconds { get; init; } = 5;

    public bool FinishWithoutOperator { get; init; }

    /// <summary>Null for the clearance margin when the daemon drives, and 2 m when another controller does.</summary>
    public double? MaxPositionSigma { get; init; }

    public SafetySettings With(Field? section) =>
        section is null
            ? this
            : this with
            {
                AllowanceMargin = section.Optional("allowanceMargin")?.Number(0, 100) ?? AllowanceMargin,
                Reserve = section.Optional("reserve")?.Number(0, 1) ?? Reserve,
                BlindDistance = section.Optional("blindDistance")?.Number(0.1, 5) ?? BlindDistance,
                HeartbeatSeconds = section.Optional("heartbeatSeconds")?.Number(2, 60) ?? HeartbeatSeconds,
                FinishWithoutOperator = section.Optional("finishWithoutOperator")?.Flag() ?? FinishWithoutOperator,
                MaxPositionSigma = section.Optional("maxPositionSigma")?.Number(0.02, 100) ?? MaxPositionSigma,
            };
}

/// <summary>All of the configuration that the control loop goes by.</summary>
internal sealed record MissionSettings(
    PlannerSettings Planner,
    MotionLimits Motion,
    SafetySettings Safety,
    MappingSettings Mapping,
    SensorLayout Layout
)
{
    public bool HasBase { get; init; }

    public bool Drives { get; init; }

    /// <summary>The longest wait for a scan that is normal, beyond the usual few hundredths of a second.</summary>
    public double ScanSeconds { get; init; }

    public double BlindSeconds => Safety.BlindDistance / Motion.MaxSpeed;

    public double MaxPositionSigma => Safety.MaxPositionSigma ?? (Drives ? Math.Max(Planner.ClearanceMargin, 0.05) : 2);
}
