using System.CommandLine;

namespace VehiclePlanner;

internal static class RunCommand
{
    public static Verb Create(Terminal terminal)
    {
        var verb = new Verb("run", "Run the daemon.", "run --config config/demo.json");
        Func<ParseResult, VehicleConfig> config = VehicleConfig.AddFlag(verb, terminal);
        return verb.DoesAsync(async parsed =>
        {
            await ServiceHost.RunDaemonAsync(config(parsed), isDemo: false, () => { }, terminal.Stop);
            return ExitCode.Done;
        });
    }
}
