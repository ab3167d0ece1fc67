using VehiclePlanner.Core;
using VehiclePlanner.Localization;
using VehiclePlanner.Maps;

namespace VehiclePlanner;

/// <summary>
/// Reads one laser of a CARMEN log, in file order, since its times can run backward. Poses are the laser's.
/// </summary>
internal sealed class CarmenLog
{
    /// <summary>FLASER does not say what "no return" is; SICK's scanners give 81.83 or more.</summary>
    private const double MaxReachMetres = 80;

    /// <summary>A beam with no echo is logged as the maximum range, perhaps rounded down.</summary>
    private const double ReachShareOfMaxRange = 0.999;

    private const double MaxAngleRadians = CarmenParameters.MaxAngleRadians;

    /// <summary>The front laser with its pose. A log may have each scan in both forms, so the first counts.</summary>
    private static readonly string[] UsualKinds = ["FLASER", "ROBOTLASER1"];

    /// <summary>What serves if a log has neither, the best first.</summary>
    private static readonly string[] OtherKinds =
    [
        "RAWLASER1",
        "ROBOTLASER2",
        "RLASER",
        "RAWLASER2",
        "RAWLASER3",
        "RAWLASER4",
    ];

    private readonly LineReader file;
    private readonly CarmenParameters parameters;
    private readonly LaserScan scan = new();
    private readonly Cloud cloud = new();
    private readonly HashSet<string> otherKindsSeen = [];

    /// <summary>The kinds of line to read. From the first scan on it is only that scan's.</summary>
    private string[] kinds;
    private bool hasScans;
    private double reach;
    private Pose2 lastOdometry;

    private CarmenLog(LineReader file, string[] kinds)
    {
        this.file = file;
        this.kinds = kinds;
        parameters = new CarmenParameters(LaserNumberOf(kinds[0]));
    }

    public static IEnumerable<LoggedScan> Read(string path, Action<string> warn)
    {
        FileStream stream = InputFile.Open(path);
        using var file = new LineReader(stream, path);
        var log = new CarmenLog(file, UsualKinds);
        foreach (LoggedScan scan in log.ReadScans(warn))
            yield return scan;

        if (log.hasScans || Array.Find(OtherKinds, log.otherKindsSeen.Contains) is not { } kind)
            yield break;
        if (!stream.CanSeek)
            throw new InputException($"{path}: a log of {kind} lines is read twice, so it must be a file, not a pipe.");
        using var again = new LineReader(InputFile.Open(path), path);
        foreach (LoggedScan scan in new CarmenLog(again, [kind]).ReadScans(warn))
            yield return scan;
    }

    private static int LaserNumberOf(string kind) =>
        kind switch
        {
            "FLASER" => 1,
            "RLASER" => 2,
            _ => kind[^1] - '0',
        };

    private static bool IsRaw(string kind) => kind.StartsWith("RAW", StringComparison.Ordinal);

    private IEnumerable<LoggedScan> ReadScans(Action<string> warn)
    {
        while (file.NextLine())
        {
            LoggedScan? logged;
            try
            {
                logged = ReadLine();
            }
            catch (InputException error)
            {
                bool isCutOff = file.Word().IsEmpty && !file.NextLine();
                if (!isCutOff)
                    throw;
                warn($"{error.Message} The log was cut off there, and is used up to that line.");
                yield break;
            }

            if (logged is { } found)
                yield return found;
        }
    }

    /// <returns>Null if it is no scan of the laser in question.</returns>
    private LoggedScan? ReadLine()
    {
        string kind = file.Word().ToString().ToUpperInvariant();
        if (kinds.Contains(kind))
            return ReadScan(kind);

        if (kind == "PARAM")
            parameters.Read(file.Word().ToString(), file);
        else if (kind == "ODOM" && IsRaw(kinds[0]))
            lastOdometry = ReadPose();
        else if (OtherKinds.Contains(kind))
            otherKindsSeen.Add(kind);
        return null;
    }

    private LoggedScan ReadScan(string kind)
    {
        kinds = [kind];
        hasScans = true;
        bool givesAngles = kind is not ("FLASER" or "RLASER");
        if (givesAngles)
            ReadRangesWithAngles();
        else
            ReadBareRanges();

        // A raw line has no pose. One with angles has speeds and safety distances after its poses.
        Pose2? pose = IsRaw(kind) ? LaserPose(lastOdometry, lastOdometry) : ReadLaserPose();
        int skippedNumbers = givesAngles && !IsRaw(kind) ? 5 : 0;
        for (int skipped = 0; skipped < skippedNumbers; skipped++)
            AnyNumber("an odometry field");
        double time = AnyNumber("the time");

        // A line whose angles run clockwise has allowed for the flip already.
        var mount = new LidarMount(default, UpsideDown: parameters.IsFlipped && scan.Step > 0);
        cloud.Fill(scan, mount, default, body: null);
        return new LoggedScan(time, cloud, OpenSector.FindAll(scan, mount, reach), pose, file.Progress);
    }

    private void ReadBareRanges()
    {
        ReadRanges(parameters.MaxRange);
        (double start, double step) = parameters.AnglesOf(scan.Count);
        scan.StartAngle = start;
        scan.Step = step;
    }

    private void ReadRangesWithAngles()
    {
        // The laser's type.
        file.SkipWords(1);
        scan.StartAngle = file.Number("the start angle", -MaxAngleRadians, MaxAngleRadians);
        file.Number("the field of view", -MaxAngleRadians, MaxAngleRadians);
        scan.Step = file.Number("the angle step", -1, 1);
        double maxRange = file.Number("the maximum range", 0, 1e6);

        // The accuracy and the remission mode.
        file.SkipWords(2);
        ReadRanges(Math.Min(maxRange, parameters.MaxRange));
        long remissions = file.Integer("the number of remissions", 0, LaserScan.MaxBeams);
        file.SkipWords(remissions);
    }

    private void ReadRanges(double maxRange)
    {
        reach = Math.Min(ReachShareOfMaxRange * maxRange, MaxReachMetres);
        scan.Count = (int)file.Integer("the number of ranges", 0, LaserScan.MaxBeams);
        foreach (ref float range in scan.Ranges)
            range = ReadRange();
    }

    /// <summary>Infinity for a beam with no echo, and NaN for one that was not measured.</summary>
    private float ReadRange()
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

    private Pose2? ReadLaserPose()
    {
        Pose2 laser = ReadPose();
        double x = AnyNumber("an odometry field");
        double y = AnyNumber("an odometry field");
        double yaw = AnyNumber("an odometry field");
        return LaserPose(laser, new Pose2(x, y, yaw));
    }

    /// <summary>A log without odometry has zeros. Some logs give the robot's pose for the laser's too.</summary>
    private Pose2? LaserPose(Pose2 laser, Pose2 robot)
    {
        if (laser == default)
            return null;
        return laser == robot && parameters.Mount != default ? robot.ToParent(parameters.Mount) : laser;
    }

    private Pose2 ReadPose()
    {
        double x = file.Number("x", -MapLimits.Coordinate, MapLimits.Coordinate);
        double y = file.Number("y", -MapLimits.Coordinate, MapLimits.Coordinate);
        return new Pose2(x, y, AnyNumber("the heading"));
    }

    private double AnyNumber(string what) => file.Number(what, -1e12, 1e12);
}
