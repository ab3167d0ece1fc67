using System.CommandLine;
using Microsoft.Extensions.Logging;

namespace VehiclePlanner;

internal static class RunCommand
{
    public static Verb Create(Terminal terminal)
    {
        var verb = new Verb("run", "Run the daemon.", "run --config config/demo.json");
        Func<ParseResult, VehicleConfig> config = VehicleConfig.AddFlag(verb, terminal);
        return verb.DoesAsync(async parsed =>
        {
            await ServiceHost.RunDaemonAsync(config(parsed), LogLevel.Information, () => { }, terminal.Stop);
            return ExitCode.Done;
        });
    }
}
