using VehiclePlanner.Core;

namespace VehiclePlanner.Devices;

/// <summary>
/// Notices data that is late, by the device's own clock. Samples are timed as they arrive, so a backlog or a slow link
/// would otherwise pass old data off as new. The quickest delivery seen counts as on time.
/// </summary>
internal sealed class LagWatch
{
    // The two clocks drift apart by far less than this.
    private const double MaxDriftPerSecond = 0.005;

    // A longer lag is no lag, but a clock that was set.
    private const double MaxLagSeconds = 20;
    private const double MinWatchSeconds = 1;

    // An offset is our time less the device's.
    private double minOffset = double.PositiveInfinity;
    private double startedAt;
    private double lastAt;
    private double lastStamp = double.PositiveInfinity;
    private bool keepsTime;

    public static DeviceHealth Late { get; } =
        new(
            DeviceStatus.Late,
            "Its data arrives late, and is not used.",
            "Check the link's speed and the computer's load."
        );

    /// <summary>Takes note of a sample, and judges it.</summary>
    /// <param name="stamp">The device's time, in seconds. It may wrap round or restart.</param>
    /// <param name="now">The arrival.</param>
    /// <param name="allowed">The lag that is normal, in seconds.</param>
    public bool IsLate(double stamp, double now, double allowed)
    {
        double offset = now - stamp;
        bool hasAdvanced = stamp > lastStamp;
        if (!hasAdvanced || offset - minOffset > MaxLagSeconds)
            Restart(offset, now);
        minOffset = Math.Min(offset, minOffset + MaxDriftPerSecond * (now - lastAt));
        lastAt = now;
        lastStamp = stamp;

        // A clock that has never been seen to keep pace with ours tells nothing.
        if (now - startedAt > MinWatchSeconds && offset == minOffset)
            keepsTime = true;
        return keepsTime && offset - minOffset > allowed;
    }

    private void Restart(double offset, double now)
    {
        minOffset = offset;
        startedAt = now;
        lastAt = now;
        keepsTime = false;
    }
}
