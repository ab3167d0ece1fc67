using VehiclePlanner.Core;
using VehiclePlanner.Localization;
using VehiclePlanner.Maps;

namespace VehiclePlanner;

/// <summary>One scan of a log. The cloud is valid until the next.</summary>
/// <param name="Time">In seconds, as the log gives it.</param>
/// <param name="Cloud">The echoes.</param>
/// <param name="Odometry">Where odometry put the cloud's frame; null if the log has none.</param>
/// <param name="Progress">How much of the log has been read, from 0 to 1.</param>
internal readonly record struct LoggedScan(double Time, Cloud Cloud, Pose2? Odometry, double Progress);

/// <summary>Reads the laser lines of a CARMEN log, in file order, since its times can run backward. Poses are the laser's.</summary>
internal static class CarmenLog
{
    /// <summary>FLASER does not say what "no return" is; SICK's scanners give 81.83 or more.</summary>
    private const double FlaserReach = 80;

    public static IEnumerable<LoggedScan> Read(string path, Action<string> warn)
    {
        using var file = new LineReader(InputFile.Open(path), path);
        var scan = new LaserScan();
        var cloud = new Cloud();
        string? kind = null;
        while (file.NextLine())
        {
            // A log may have each scan in both forms.
            string word = file.Word().ToString().ToUpperInvariant();
            if (word is not ("FLASER" or "ROBOTLASER1") || word != (kind ??= word))
                continue;
            (double time, Pose2 pose) = (0, default);
            try
            {
                (time, pose) = word == "FLASER" ? ReadFlaser(file, scan) : ReadRobotLaser(file, scan);
            }
            catch (InputException error) when (IsLastLine(file))
            {
                warn($"{error.Message} The log was cut off there, and is used up to that line.");
                yield break;
            }

            yield return new(
                time,
                cloud.Fill(scan, LidarMount.Centred, default, isOnAHusky: false),
                pose == default ? null : pose,
                file.Progress
            );
        }
    }

    private static bool IsLastLine(LineReader file) => file.Word().IsEmpty && !file.NextLine();

    private static (double Time, Pose2 Pose) ReadFlaser(LineReader file, LaserScan scan)
    {
        ReadRanges(file, scan, FlaserReach);
        double degrees =
            scan.Count is 540 or 541 ? 0.5
            : scan.Count is 180 or 360 or 720 ? 180.0 / scan.Count
            : 180.0 / Math.Max(scan.Count - 1, 1);
        (scan.StartAngle, scan.Step) = (
            (scan.Count is 540 or 541 ? -135 : -90) * Angles.Degree,
            degrees * Angles.Degree
        );
        return ReadTail(file, numbersAfterPose: 3);
    }

    private static (double Time, Pose2 Pose) ReadRobotLaser(LineReader file, LaserScan scan)
    {
        file.Word();
        scan.StartAngle = file.Number("the start angle", -7, 7);
        file.Number("the field of view", -7, 7);
        scan.Step = file.Number("the angle step", -1, 1);
        double reach = file.Number("the maximum range", 0, 1e6);
        _ = (Accuracy: file.Word().Length, RemissionMode: file.Word().Length);
        ReadRanges(file, scan, Math.Min(0.999 * reach, FlaserReach));
        for (
            long remissions = file.Integer("the number of remissions", 0, LaserScan.MostBeams);
            remissions > 0;
            remissions--
        )
            file.Word();
        return ReadTail(file, numbersAfterPose: 8);
    }

    private static void ReadRanges(LineReader file, LaserScan scan, double reach)
    {
        scan.Count = (int)file.Integer("the number of ranges", 0, LaserScan.MostBeams);
        foreach (ref float range in scan.Ranges)
        {
            ReadOnlySpan<char> word = file.Word();
            bool isSpecial =
                word.TrimStart("+-").StartsWith("nan", StringComparison.OrdinalIgnoreCase)
                || word.TrimStart("+-").StartsWith("inf", StringComparison.OrdinalIgnoreCase);
            range =
                Numbers.TryParse(word, out double metres) ? (metres < reach ? (float)metres : float.PositiveInfinity)
                : isSpecial ? float.NaN
                : throw file.Error($"a range {Numbers.Complaint(word, 0, reach)}");
        }
    }

    private static (double Time, Pose2 Pose) ReadTail(LineReader file, int numbersAfterPose)
    {
        double Next(string what) => file.Number(what, -1e12, 1e12);

        var pose = new Pose2(
            file.Number("x", -MapLimits.Coordinate, MapLimits.Coordinate),
            file.Number("y", -MapLimits.Coordinate, MapLimits.Coordinate),
            Next("the heading")
        );
        for (; numbersAfterPose > 0; numbersAfterPose--)
            Next("an odometry field");
        return (Next("the time"), pose);
    }
}
