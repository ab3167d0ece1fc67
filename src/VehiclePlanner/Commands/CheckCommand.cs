using System.CommandLine;
using VehiclePlanner.Core;
using VehiclePlanner.Maps;
using VehiclePlanner.Mission;

namespace VehiclePlanner;

internal sealed record Finding(string Name, bool IsWell, string Message);

internal static class CheckCommand
{
    public static Verb Create(Terminal terminal)
    {
        var verb = new Verb(
            "check",
            "Check a configuration and its map, connecting to nothing.",
            "check --config config/demo.json"
        );
        Func<ParseResult, VehicleConfig> readConfig = VehicleConfig.AddFlag(verb, terminal);
        Func<ParseResult, bool> probe = verb.Switch(
            "--probe",
            "Also try each device and the broker, and time the planner. Stop the daemon first."
        );
        Func<ParseResult, bool> isJson = verb.JsonSwitch();
        return verb.DoesAsync(async parsed =>
        {
            VehicleConfig config = readConfig(parsed);
            GeoMap? chart = new StateStore(config.StateDirectory).LoadMap(
                config.MostMapCells,
                terminal.Warn,
                mayRepair: false
            ) ?? config.LoadMap(terminal.Warn);
            OccupancyGrid? map = chart?.Grid.Value;
            config.Station.RequireSoundToken();
            config.Link.LoadSecrets(forDaemon: true);
            Array.ForEach(config.Link.Weaknesses, terminal.Warn);
            if (config.Gps is not null && chart is { Datum: null })
                terminal.Warn($"{config.FilePath}: there is a 'gps' but no 'map.datum', so its fixes cannot be used.");
            string fitted = string.Join(
                ", ",
                FittedDevices
                    .Of(config, new(), new())
                    .Select(device => $"{device.Session.Monitor.Name} at {device.Address}")
                    .DefaultIfEmpty("no devices")
            );
            List<Finding> findings =
            [
                new("configuration", true, $"{config.VehicleId}, with {fitted}."),
                new(
                    "map",
                    true,
                    map is null
                        ? "None yet; the vehicle is to build its own."
                        : $"{map.Width} x {map.Height} cells of {map.Resolution} m{(chart?.IsSaved == true ? ", saved by the vehicle" : "")}."
                ),
            ];
            if (probe(parsed))
                findings.AddRange(await Probe.RunAsync(config, map, terminal));

            if (isJson(parsed))
                WriteJson(terminal, findings);
            else
                findings.ForEach(finding =>
                    terminal.Out.WriteLine(
                        $"{(finding.IsWell ? "ok" : "FAILED"), -7}{finding.Name, -14}{finding.Message}"
                    )
                );
            return findings.TrueForAll(finding => finding.IsWell) ? ExitCode.Done : ExitCode.Failed;
        });
    }

    private static void WriteJson(Terminal terminal, List<Finding> findings) =>
        terminal.WriteJson(json =>
        {
            json.WriteBoolean("ok", findings.TrueForAll(finding => finding.IsWell));
            json.Objects("checks", findings, finding =>
            {
                json.WriteString("name", finding.Name);
                json.WriteBoolean("ok", finding.IsWell);
                json.WriteString("message", finding.Message);
            });
        });
}
