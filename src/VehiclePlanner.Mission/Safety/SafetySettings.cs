using VehiclePlanner.Maps;

namespace VehiclePlanner.Mission;

/// <summary>The <c>safety</c> section.</summary>
internal sealed record SafetySettings
{
    private const double MinCoarseSigmaMetres = 0.5;

    /// <summary>What a chosen route may cost beyond its stated exposure, as a share of it.</summary>
    public double AllowanceMargin { get; init; } = 0.1;

    /// <summary>What an automatic choice leaves unspent, as a share of what it spends.</summary>
    public double Reserve { get; init; } = 0.05;

    /// <summary>Metres that the vehicle may go at top speed on no news from a sensor or the control loop.</summary>
    public double BlindDistance { get; init; } = 0.3;

    /// <summary>How long a mission waits for the way to clear before it holds.</summary>
    public double WaitSeconds { get; init; }

    public double HeartbeatSeconds { get; init; } = 5;

    public bool FinishWithoutOperator { get; init; }

    /// <summary>Null for the clearance margin when the daemon drives, and 2 m when another controller does.</summary>
    public double? MaxPositionSigma { get; init; }

    public BatterySettings Battery { get; init; } = new();

    /// <summary>Whether the limit has been raised so far that it is meant for a plain receiver.</summary>
    public bool IsSigmaLimitCoarse => MaxPositionSigma >= MinCoarseSigmaMetres;

    public SafetySettings With(Field? section)
    {
        if (section is null)
            return this;
        return this with
        {
            AllowanceMargin = section.Optional("allowanceMargin")?.Number(0, 100) ?? AllowanceMargin,
            Reserve = section.Optional("reserve")?.Number(0, 1) ?? Reserve,
            BlindDistance = section.Optional("blindDistance")?.Number(0.1, 5) ?? BlindDistance,
            WaitSeconds = section.Optional("waitSeconds")?.Number(0, 3600) ?? WaitSeconds,
            HeartbeatSeconds = section.Optional("heartbeatSeconds")?.Number(2, 60) ?? HeartbeatSeconds,
            FinishWithoutOperator = section.Optional("finishWithoutOperator")?.Flag() ?? FinishWithoutOperator,
            MaxPositionSigma = section.Optional("maxPositionSigma")?.Number(0.02, 100) ?? MaxPositionSigma,
            Battery = Battery.With(section.Optional("battery")),
        };
    }
}
