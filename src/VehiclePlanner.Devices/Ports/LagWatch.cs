using VehiclePlanner.Core;

namespace VehiclePlanner.Devices;

/// <summary>
/// Notices data that is late, by the device's own clock: samples are timed as they arrive, so a backlog or a slow link would
/// otherwise pass old data off as new. The quickest delivery seen counts as on time.
/// </summary>
internal sealed class LagWatch
{
    // The clocks may drift apart by far less than this share. A lag of more than so many seconds is a clock that was set.
    private const double Drift = 0.005;
    private const double ClockWasSet = 20;

    private double leastOffset = double.PositiveInfinity;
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

    /// <param name="stamp">The device's time, in seconds. It may wrap round or restart.</param>
    /// <param name="now">The arrival.</param>
    /// <param name="allowed">The lag that is normal.</param>
    public bool IsLate(double stamp, double now, double allowed)
    {
        double offset = now - stamp;
        if (!(stamp > lastStamp) || offset - leastOffset > ClockWasSet)
            (leastOffset, startedAt, lastAt, keepsTime) = (offset, now, now, false);
        leastOffset = Math.Min(offset, leastOffset + Drift * (now - lastAt));
        (lastAt, lastStamp) = (now, stamp);

        // A clock that has never been seen to keep pace with ours tells nothing.
        keepsTime |= now - startedAt > 1 && offset == leastOffset;
        return keepsTime && offset - leastOffset > allowed;
    }
}
