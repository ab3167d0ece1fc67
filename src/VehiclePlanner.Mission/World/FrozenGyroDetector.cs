namespace VehiclePlanner.Mission;

/// <summary>Notices a gyro that has hung: on a moving vehicle, a working one never reads the same for long.</summary>
internal sealed class FrozenGyroDetector
{
    private const double MaxUnchangedSeconds = 1;

    private double lastRate;
    private double lastAt;
    private double unchangedSeconds;

    public bool IsFrozen => unchangedSeconds > MaxUnchangedSeconds;

    public void Add(double rate, double time, bool isMoving)
    {
        if (rate != lastRate)
            unchangedSeconds = 0;
        else if (isMoving)
            unchangedSeconds += time - lastAt;
        lastRate = rate;
        lastAt = time;
    }
}
