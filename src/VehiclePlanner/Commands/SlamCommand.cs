using System.CommandLine;
using VehiclePlanner.Core;
using VehiclePlanner.Localization;
using VehiclePlanner.Maps;

namespace VehiclePlanner;

internal static class SlamCommand
{
    private const double DefaultCellMetres = 0.05;

    public static Verb Create(Terminal terminal)
    {
        var verb = new Verb("slam", "Make a map from a CARMEN log or a recording.", "slam office.clf.gz --out office");
        Func<ParseResult, Field> log = verb.Operand("LOG", "A CARMEN log, plain or gzip, or a recording.");
        Func<ParseResult, Field> output = verb.RequiredFlag(
            "--out",
            "DIR",
            "Gets map.yaml, map.pgm and trajectory.csv."
        );
        Func<ParseResult, Field?> resolution = verb.Flag("--resolution", "M", "A cell's side in metres. Default 0.05.");
        Func<ParseResult, bool> isJson = verb.JsonSwitch();
        return verb.Does(parsed =>
        {
            string path = log(parsed).Text();
            string folder = output(parsed).Text();
            double cellMetres = resolution(parsed)?.Number(0.01, 10) ?? DefaultCellMetres;
            UserFile.RequireFolder(folder);

            var mapper = new LogMapper();
            List<double> times = Feed(mapper, ReadScans(path, terminal.Warn), terminal);
            OccupancyGrid map = mapper.Finish(cellMetres) ?? throw NoScans(path);
            MapWriter.Save(map, null, Path.Combine(folder, "map.yaml"), "map.pgm");
            UserFile.WriteText(Path.Combine(folder, "trajectory.csv"), file => WriteTrajectory(file, mapper, times));

            if (mapper.LostScans > 0)
            {
                terminal.Warn(
                    $"{mapper.LostScans} scans fitted nowhere. "
                        + "They are kept out of the map, and their poses are guesses."
                );
            }

            if (isJson(parsed))
            {
                WriteJson(terminal, times.Count, mapper, map);
                return ExitCode.Done;
            }

            string size = $"{map.Width * cellMetres:0.0} x {map.Height * cellMetres:0.0} m";
            terminal.Out.WriteLine(
                $"Mapped {times.Count} scans with {mapper.Loops} loop closures: {size}, in {folder}."
            );
            return ExitCode.Done;
        });
    }

    private static IEnumerable<LoggedScan> ReadScans(string path, Action<string> warn)
    {
        bool isRecording = Directory.Exists(path) || Mcap.StartsLikeOne(path);
        return isRecording ? RecordedLog.Read(path, warn) : CarmenLog.Read(path, warn);
    }

    private static InputException NoScans(string path) =>
        new(
            $"{path}: there is no laser scan with echoes in it. "
                + "Expected FLASER or ROBOTLASER1 lines, those of a rear or raw laser, or a recording with a LIDAR."
        );

    /// <summary>Returns the time of each scan.</summary>
    private static List<double> Feed(LogMapper mapper, IEnumerable<LoggedScan> scans, Terminal terminal)
    {
        List<double> times = [];
        Pose2? lastOdometry = null;
        using var bar = new ProgressBar(terminal.Error, "Mapping");
        foreach (LoggedScan scan in scans)
        {
            Pose2? motion = scan.Odometry is { } odometry ? lastOdometry?.ToLocal(odometry) : null;
            mapper.Add(scan.Cloud, scan.OpenSectors, motion);
            lastOdometry = scan.Odometry;
            times.Add(scan.Time);
            bar.Show(scan.Progress);
        }

        return times;
    }

    private static void WriteTrajectory(TextWriter file, LogMapper mapper, List<double> times)
    {
        file.WriteLine("scan,time,x,y,yaw");
        foreach ((int scan, Pose2 pose) in mapper.Trajectory.Index())
            file.WriteLine($"{scan},{times[scan]:0.000000},{pose.X:0.00000},{pose.Y:0.00000},{pose.Yaw:0.000000}");
    }

    private static void WriteJson(Terminal terminal, int scans, LogMapper mapper, OccupancyGrid map) =>
        terminal.WriteJson(json =>
        {
            json.WriteNumber("scans", scans);
            json.WriteNumber("lostScans", mapper.LostScans);
            json.WriteNumber("loopClosures", mapper.Loops);
            json.Geometry(map);
        });
}
