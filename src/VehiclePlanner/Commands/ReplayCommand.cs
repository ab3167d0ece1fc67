using System.CommandLine;
using VehiclePlanner.Core;
using VehiclePlanner.Maps;
using VehiclePlanner.Mission;

namespace VehiclePlanner;

internal static class ReplayCommand
{
    public static Verb Create(Terminal terminal)
    {
        var verb = new Verb(
            "replay",
            "Run a recording through the daemon's logic again, and compare the two runs.",
            "replay state/recordings"
        );
        Func<ParseResult, Field> recording = verb.Operand(
            "RECORDING",
            "Any file of a run, or a folder for its newest run."
        );
        Func<ParseResult, Field?> poses = verb.Flag("--poses", "FILE", "Write each state's pose and mode as CSV.");
        Func<ParseResult, bool> isJson = verb.JsonSwitch();
        return verb.Does(parsed =>
        {
            using StreamWriter? table = poses(parsed) is { } file ? UserFile.Create(file.Text()) : null;
            table?.WriteLine("time,x,y,yaw,mode");
            var replayer = new Replayer(recording(parsed).Text(), terminal.Warn);
            Mode? mode = null;
            replayer.Reported = (report, time) =>
            {
                if (report is not StateReport state)
                    return;
                double? yaw = state.Pose is { HasYaw: true } known ? known.Pose.Yaw : null;
                table?.WriteLine(
                    $"{time:0.000000},{state.Pose?.Pose.X},{state.Pose?.Pose.Y},{yaw},{Json.NameOf(state.Mode)}"
                );
                if (state.Mode != mode && !isJson(parsed))
                    terminal.Out.WriteLine(
                        $"{time, 9:0.000} s  {Json.NameOf(state.Mode), -9}  {state.Pose?.Position}  {state.Hold?.Message}".TrimEnd()
                    );
                mode = state.Mode;
            };
            double seconds = replayer.Run().LastOrDefault().Time;
            if (isJson(parsed))
                WriteJson(terminal, replayer, seconds);
            else if (replayer.Differences == 0)
                terminal.Out.WriteLine(
                    $"All {replayer.Compared} states, paths and replies of {seconds:0.0} s are as in the live run."
                );
            else
                terminal.Out.WriteLine(
                    $"{replayer.Differences} of {replayer.Compared} states, paths and replies differ from the live run. {replayer.FirstDifference}"
                );
            return replayer is { Differences: > 0, IsFromTheStart: true } ? ExitCode.Failed : ExitCode.Done;
        });
    }

    private static void WriteJson(Terminal terminal, Replayer replayer, double seconds) =>
        terminal.WriteJson(json =>
        {
            json.Number("seconds", seconds, 3);
            json.WriteBoolean("fromStart", replayer.IsFromTheStart);
            json.WriteNumber("compared", replayer.Compared);
            json.WriteNumber("differences", replayer.Differences);
            json.WriteString("firstDifference", replayer.FirstDifference);
        });
}
