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
        return verb.Does(parsed => Replay(terminal, recording(parsed), poses(parsed), isJson(parsed)));
    }

    private static int Replay(Terminal terminal, Field recording, Field? posesFile, bool isJson)
    {
        using StreamWriter? poses = posesFile is null ? null : UserFile.Create(posesFile.Text());
        poses?.WriteLine("time,x,y,yaw,mode");
        Mode? lastMode = null;
        var replayer = new Replayer(recording.Text(), terminal.Warn) { Reported = ShowState };
        double seconds = 0;
        foreach ((double time, _) in replayer.Run())
            seconds = time;

        if (isJson)
            WriteJson(terminal, replayer, seconds);
        else
            WriteVerdict(terminal, replayer, seconds);

        // A replay that starts cold is bound to differ.
        bool hasFailed = replayer.IsFromTheStart && replayer.Comparison.Differences > 0;
        return hasFailed ? ExitCode.Failed : ExitCode.Done;

        void ShowState(Report report, double time)
        {
            if (report is not StateReport state)
                return;
            poses?.WriteLine(PoseRow(state, time));
            if (state.Mode != lastMode && !isJson)
                terminal.Out.WriteLine(ModeLine(state, time));
            lastMode = state.Mode;
        }
    }

    private static string PoseRow(StateReport state, double time)
    {
        double? yaw = state.Pose is { HasYaw: true } known ? known.Pose.Yaw : null;
        return $"{time:0.000000},{state.Pose?.Pose.X},{state.Pose?.Pose.Y},{yaw},{Json.NameOf(state.Mode)}";
    }

    private static string ModeLine(StateReport state, double time) =>
        $"{time, 9:0.000} s  {Json.NameOf(state.Mode), -9}  {state.Pose?.Position}  {state.Hold?.Message}".TrimEnd();

    private static void WriteVerdict(Terminal terminal, Replayer replayer, double seconds)
    {
        ReplayComparison comparison = replayer.Comparison;
        if (comparison.Differences == 0)
        {
            terminal.Out.WriteLine(
                $"All {comparison.Compared} states, paths and replies of {seconds:0.0} s are as in the live run."
            );
            return;
        }

        terminal.Out.WriteLine(
            $"{comparison.Differences} of {comparison.Compared} states, paths and replies differ from the live run. "
                + comparison.FirstDifference
        );
        if (replayer.Release != CommandLine.Version)
        {
            terminal.Out.WriteLine(
                $"Release {UserText.Quote(replayer.Release)} recorded it, and this is {CommandLine.Version}, "
                    + "which may decide otherwise on purpose. Only the same release replays exactly."
            );
        }
    }

    private static void WriteJson(Terminal terminal, Replayer replayer, double seconds) =>
        terminal.WriteJson(json =>
        {
            json.Number("seconds", seconds, 3);
            json.WriteBoolean("fromStart", replayer.IsFromTheStart);
            json.WriteNumber("compared", replayer.Comparison.Compared);
            json.WriteNumber("differences", replayer.Comparison.Differences);
            json.WriteString("firstDifference", replayer.Comparison.FirstDifference);
            json.WriteString("recordedBy", replayer.Release);
        });
}
