using VehiclePlanner.Core;
using VehiclePlanner.Localization;
using VehiclePlanner.Maps;
using VehiclePlanner.Mission;

namespace VehiclePlanner;

/// <summary>
/// A recording's scans as the daemon saw them: corrected for motion, and with the wheels and gyro as odometry.
/// </summary>
internal static class RecordedLog
{
    public static IEnumerable<LoggedScan> Read(string path, Action<string> warn)
    {
        var replayer = new Replayer(path, warn);
        double lastScanAt = double.NegativeInfinity;
        foreach ((_, double progress) in replayer.Run())
        {
            Perception? perception = replayer.Vehicle?.Perception;
            if (perception is not null && perception.ScanAt > lastScanAt)
            {
                lastScanAt = perception.ScanAt;
                Pose2? odometry = replayer.Config?.Base is null ? null : perception.Localizer.Odometry;
                LidarMount mount = replayer.Config?.Mission.Layout.Lidar ?? LidarMount.Centred;
                OpenSector[] openSectors = OpenSector.FindAll(perception.MatchedScan, mount);
                yield return new LoggedScan(lastScanAt, perception.Cloud, openSectors, odometry, progress);
            }
        }
    }
}
