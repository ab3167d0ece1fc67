using VehiclePlanner.Core;

namespace VehiclePlanner.Mission;

/// <summary>Judges the battery by how long its readings have been under the limits.</summary>
internal sealed class BatteryMonitor(BatterySettings limits)
{
    // The operator is warned this far above the limits.
    private const double WarningVolts = 1;
    private const double WarningCharge = 0.1;

    private double? underVoltsSince;
    private double? underChargeSince;

    public bool IsLow { get; private set; }

    public bool IsFlat { get; private set; }

    /// <summary>Call in every tick, with the base's latest word.</summary>
    public void Update(BaseStatus? status, double now)
    {
        double volts = status?.Volts ?? double.PositiveInfinity;
        double charge = status?.Charge ?? double.PositiveInfinity;
        underVoltsSince = volts < limits.MinVolts ? underVoltsSince ?? now : null;
        underChargeSince = charge < limits.MinCharge ? underChargeSince ?? now : null;

        IsLow = volts < limits.MinVolts + WarningVolts || charge < limits.MinCharge + WarningCharge;
        IsFlat =
            HasLasted(underVoltsSince, limits.VoltsSeconds, now)
            || HasLasted(underChargeSince, limits.ChargeSeconds, now);
    }

    private static bool HasLasted(double? since, double seconds, double now) =>
        since is { } start && now - start >= seconds;
}
