using VehiclePlanner.Core;
using VehiclePlanner.Localization;
using VehiclePlanner.Maps;

namespace VehiclePlanner;

/// <summary>
/// Reads the laser lines of a CARMEN log, in file order, since its times can run backward. Poses are the laser's.
/// </summary>
internal static class CarmenLog
{
    /// <summary>FLASER does not say what "no return" is; SICK's scanners give 81.83 or more.</summary>
    private const double FlaserReachMetres = 80;

    /// <summary>A little over a full turn.</summary>
    private const double MaxAngleRadians = 7;

    public static IEnumerable<LoggedScan> Read(string path, Action<string> warn)
    {
        using var file = new LineReader(InputFile.Open(path), path);
        var scan = new LaserScan();
        var cloud = new Cloud();
        string? firstKind = null;
        while (file.NextLine())
        {
            string kind = file.Word().ToString().ToUpperInvariant();
            if (kind is not ("FLASER" or "ROBOTLASER1"))
                continue;

            // A log may have each scan in both forms, so only the form that comes first is read.
            firstKind ??= kind;
            if (kind != firstKind)
                continue;

            StampedPose stamp;
            try
            {
                stamp = kind == "FLASER" ? ReadFlaser(file, scan) : ReadRobotLaser(file, scan);
            }
            catch (InputException error)
            {
                bool isCutOff = file.Word().IsEmpty && !file.NextLine();
                if (!isCutOff)
                    throw;
                warn($"{error.Message} The log was cut off there, and is used up to that line.");
                yield break;
            }

            cloud.Fill(scan, LidarMount.Centred, default, isOnAHusky: false);
            Pose2? odometry = stamp.Pose == default ? null : stamp.Pose;
            yield return new LoggedScan(stamp.Time, cloud, odometry, file.Progress);
        }
    }

    /// <summary>FLASER gives no angles, so they are inferred from the number of beams.</summary>
    private static StampedPose ReadFlaser(LineReader file, LaserScan scan)
    {
        ReadRanges(file, scan, FlaserReachMetres);
        double startDegrees = scan.Count is 540 or 541 ? -135 : -90;
        double stepDegrees = scan.Count switch
        {
            540 or 541 => 0.5,
            180 or 360 or 720 => 180.0 / scan.Count,
            _ => 180.0 / Math.Max(scan.Count - 1, 1),
        };
        scan.StartAngle = startDegrees * Angles.Degree;
        scan.Step = stepDegrees * Angles.Degree;
        return ReadPoseAndTime(file, numbersBetween: 3);
    }

    private static StampedPose ReadRobotLaser(LineReader file, LaserScan scan)
    {
        // The laser's type.
        file.SkipWords(1);
        scan.StartAngle = file.Number("the start angle", -MaxAngleRadians, MaxAngleRadians);
        file.Number("the field of view", -MaxAngleRadians, MaxAngleRadians);
        scan.Step = file.Number("the angle step", -1, 1);
        double maxRange = file.Number("the maximum range", 0, 1e6);

        // The accuracy and the remission mode.
        file.SkipWords(2);

        // A beam with no echo is logged as the maximum range, perhaps rounded down.
        ReadRanges(file, scan, Math.Min(0.999 * maxRange, FlaserReachMetres));
        long remissions = file.Integer("the number of remissions", 0, LaserScan.MaxBeams);
        file.SkipWords(remissions);
        return ReadPoseAndTime(file, numbersBetween: 8);
    }

    private static void ReadRanges(LineReader file, LaserScan scan, double reach)
    {
        scan.Count = (int)file.Integer("the number of ranges", 0, LaserScan.MaxBeams);
        foreach (ref float range in scan.Ranges)
            range = ReadRange(file, reach);
    }

    /// <summary>Infinity for a beam with no echo, and NaN for one that was not measured.</summary>
    private static float ReadRange(LineReader file, double reach)
    {
        ReadOnlySpan<char> word = file.Word();
        if (Numbers.TryParse(word, out double metres))
            return metres < reach ? (float)metres : float.PositiveInfinity;

        ReadOnlySpan<char> unsigned = word.TrimStart("+-");
        bool isNan = unsigned.StartsWith("nan", StringComparison.OrdinalIgnoreCase);
        bool isInfinity = unsigned.StartsWith("inf", StringComparison.OrdinalIgnoreCase);
        if (isNan || isInfinity)
            return float.NaN;
        throw file.Error($"a range {Numbers.Complaint(word, 0, reach)}");
    }

    private static StampedPose ReadPoseAndTime(LineReader file, int numbersBetween)
    {
        double AnyNumber(string what) => file.Number(what, -1e12, 1e12);

        double x = file.Number("x", -MapLimits.Coordinate, MapLimits.Coordinate);
        double y = file.Number("y", -MapLimits.Coordinate, MapLimits.Coordinate);
        double yaw = AnyNumber("the heading");
        for (int skipped = 0; skipped < numbersBetween; skipped++)
            AnyNumber("an odometry field");
        double time = AnyNumber("the time");
        return new StampedPose(time, new Pose2(x, y, yaw));
    }

    private readonly record struct StampedPose(double Time, Pose2 Pose);
}
