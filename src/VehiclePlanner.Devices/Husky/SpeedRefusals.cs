using VehiclePlanner.Core;

namespace VehiclePlanner.Devices;

/// <summary>
/// Remembers why the base refuses speed commands. It outlasts a connection, since reconnecting mends no refusal.
/// </summary>
internal sealed class SpeedRefusals
{
    /// <summary>Fewer in a row can be noise on the line, and pass before the base's own timeout matters.</summary>
    private const int LastingCount = 3;

    /// <summary>A base may take the stop that follows its refusals, so the reason stays for people to read.</summary>
    private const double WarningSeconds = 30;

    private int inARow;
    private double refusedAt = double.NegativeInfinity;
    private DeviceHealth? warning;

    /// <summary>Not null from when the base keeps refusing until it accepts a command.</summary>
    public DeviceHealth? Failure { get; private set; }

    public DeviceHealth? WarningAt(double now) => now - refusedAt < WarningSeconds ? warning : null;

    public void Take(HuskyAck ack, double now)
    {
        if (ack.IsAccepted)
        {
            inARow = 0;
            Failure = null;
            return;
        }

        string remedy = ack.WasDamaged
            ? "Check the base's cable and adapter."
            : "Restart the Husky. If it lasts, check base.distanceScale and lower motion.maxSpeed.";
        refusedAt = now;
        warning = new DeviceHealth(DeviceStatus.Ok, $"The Husky refused a speed command: {ack.Words}.", remedy);
        inARow = Math.Min(inARow + 1, LastingCount);
        if (inARow == LastingCount)
            Failure = new DeviceHealth(
                DeviceStatus.Error,
                $"The Husky refuses its speed commands: {ack.Words}.",
                remedy
            );
    }
}
