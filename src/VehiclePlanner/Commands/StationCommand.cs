using System.CommandLine;

namespace VehiclePlanner;

internal static class StationCommand
{
    public static Verb Create(Terminal terminal)
    {
        var verb = new Verb(
            "station",
            "Serve the browser ground station, for the vehicles on the configured broker.",
            "station --config config/demo.json"
        );
        Func<ParseResult, VehicleConfig> readConfig = VehicleConfig.AddFlag(verb, terminal);
        return verb.DoesAsync(async parsed =>
        {
            VehicleConfig config = readConfig(parsed);
            config.Station.LoadSecrets();
            foreach (string weakness in config.Station.Weaknesses)
                terminal.Warn(weakness);
            string token = config.Station.AccessToken is null ? "" : "?token=THE-ACCESS-TOKEN";
            await ServiceHost.RunStationAsync(
                config,
                toggleObstacle: null,
                address => terminal.Out.WriteLine($"Open {address}{token}"),
                terminal.Stop
            );
            return ExitCode.Done;
        });
    }
}
