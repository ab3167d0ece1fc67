using VehiclePlanner.Maps;

namespace VehiclePlanner.Mission;

/// <summary>The <c>safety.battery</c> section: when the battery counts as flat.</summary>
internal sealed record BatterySettings
{
    public double MinVolts { get; init; } = 18;

    /// <summary>How long the voltage must stay under its limit. It sags for a moment under a heavy load.</summary>
    public double VoltsSeconds { get; init; }

    /// <summary>From 0 to 1, by the base's gauge.</summary>
    public double MinCharge { get; init; } = 0.2;

    /// <summary>How long the charge must stay under its limit. The gauge is an estimate, and dips.</summary>
    public double ChargeSeconds { get; init; } = 5;

    public BatterySettings With(Field? section)
    {
        if (section is null)
            return this;
        return this with
        {
            MinVolts = section.Optional("minVolts")?.Number(0, 60) ?? MinVolts,
            VoltsSeconds = section.Optional("voltsSeconds")?.Number(0, 120) ?? VoltsSeconds,
            MinCharge = section.Optional("minCharge")?.Number(0, 1) ?? MinCharge,
            ChargeSeconds = section.Optional("chargeSeconds")?.Number(0, 120) ?? ChargeSeconds,
        };
    }
}
