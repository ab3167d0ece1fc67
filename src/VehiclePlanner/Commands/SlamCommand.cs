using System.CommandLine;
using VehiclePlanner.Core;
using VehiclePlanner.Localization;
using VehiclePlanner.Maps;

namespace VehiclePlanner;

internal static class SlamCommand
{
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
            (string path, string folder, double cell) = (
                log(parsed).Text(),
                output(parsed).Text(),
                resolution(parsed)?.Number(0.01, 10) ?? 0.05
            );
            UserFile.RequireFolder(folder);
            var mapper = new LogMapper();
            List<double> times = Feed(
                mapper,
                Directory.Exists(path) || Mcap.StartsLikeOne(path)
                    ? RecordedLog.Read(path, terminal.Warn)
                    : CarmenLog.Read(path, terminal.Warn),
                terminal
            );
            OccupancyGrid map = mapper.Finish(cell)
                ?? throw new InputException(
                    $"{path}: there is no laser scan with echoes in it. Expected FLASER or ROBOTLASER1 lines, or a recording with a LIDAR."
                );
            MapWriter.Save(map, null, Path.Combine(folder, "map.yaml"), "map.pgm");
            UserFile.WriteText(Path.Combine(folder, "trajectory.csv"), file =>
            {
                file.WriteLine("scan,time,x,y,yaw");
                foreach ((int scan, Pose2 pose) in mapper.Trajectory.Index())
                    file.WriteLine(
                        $"{scan},{times[scan]:0.000000},{pose.X:0.00000},{pose.Y:0.00000},{pose.Yaw:0.000000}"
                    );
            });

            if (mapper.LostScans > 0)
                terminal.Warn(
                    $"{mapper.LostScans} scans fitted nowhere. They are kept out of the map, and their poses are guesses."
                );
            if (isJson(parsed))
                WriteJson(terminal, times.Count, mapper, map);
            else
                terminal.Out.WriteLine(
                    $"Mapped {times.Count} scans with {mapper.Loops} loop closures: "
                        + $"{map.Width * cell:0.0} x {map.Height * cell:0.0} m, in {folder}."
                );
            return ExitCode.Done;
        });
    }

    private static List<double> Feed(LogMapper mapper, IEnumerable<LoggedScan> scans, Terminal terminal)
    {
        List<double> times = [];
        Pose2? last = null;
        using var bar = new ProgressBar(terminal.Error, "Mapping");
        foreach ((double time, Cloud cloud, Pose2? odometry, double progress) in scans)
        {
            mapper.Add(cloud, odometry is { } now ? last?.ToLocal(now) : null);
            last = odometry;
            times.Add(time);
            bar.Show(progress);
        }

        return times;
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
