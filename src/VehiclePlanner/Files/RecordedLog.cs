namespace VehiclePlanner;

/// <summary>A recording's scans as the daemon saw them: corrected for motion, and with the wheels and gyro as odometry.</summary>
internal static class RecordedLog
{
    public static IEnumerable<LoggedScan> Read(string path, Action<string> warn)
    {
        var replayer = new Replayer(path, warn);
        double last = double.NegativeInfinity;
        foreach ((_, double progress) in replayer.Run())
        {
            if (replayer.Vehicle?.Perception is { } perception && perception.ScanAt > last)
                yield return new(
                    last = perception.ScanAt,
                    perception.Cloud,
                    replayer.Config?.Base is null ? null : perception.Localizer.Odometry,
                    progress
                );
        }
    }
}
