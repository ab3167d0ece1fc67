using System.CommandLine;
using VehiclePlanner.Core;
using VehiclePlanner.Devices;
using VehiclePlanner.Maps;
using VehiclePlanner.Mission;

namespace VehiclePlanner;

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
            GeoMap? map = LoadMap(config, terminal);
            OccupancyGrid? grid = map?.Grid.Value;
            CheckSecurity(config, terminal);
            if (config.Gps is not null && map is { Datum: null })
                terminal.Warn($"{config.FilePath}: there is a 'gps' but no 'map.datum', so its fixes cannot be used.");

            List<Finding> findings =
            [
                new Finding("configuration", IsOk: true, $"{config.VehicleId}, with {DescribeDevices(config)}."),
                new Finding("map", IsOk: true, DescribeMap(map)),
            ];
            if (probe(parsed))
                findings.AddRange(await Probe.RunAsync(config, grid, terminal));

            if (isJson(parsed))
                WriteJson(terminal, findings);
            else
                Print(terminal, findings);
            return findings.TrueForAll(finding => finding.IsOk) ? ExitCode.Done : ExitCode.Failed;
        });
    }

    /// <summary>The map that the daemon would use: the one it saved, or else the configured one.</summary>
    private static GeoMap? LoadMap(VehicleConfig config, Terminal terminal)
    {
        var store = new StateStore(config.StateDirectory);
        GeoMap? saved = store.LoadMap(config.MaxMapCells, terminal.Warn, mayRepair: false);
        return saved is null ? config.LoadMap(terminal.Warn) : config.WithLayers(saved, terminal.Warn);
    }

    private static void CheckSecurity(VehicleConfig config, Terminal terminal)
    {
        config.Station.LoadSecrets();
        config.Link.LoadSecrets(forDaemon: true);
        foreach (string weakness in config.Link.Weaknesses.Concat(config.Station.Weaknesses))
            terminal.Warn(weakness);
    }

    private static string DescribeDevices(VehicleConfig config)
    {
        IEnumerable<string> devices = FittedDevices
            .Of(config, new SensorInbox(), new DriveSetpoint())
            .Select(device => $"{device.Session.Monitor.Name} at {device.Address}");
        return string.Join(", ", devices.DefaultIfEmpty("no devices"));
    }

    private static string DescribeMap(GeoMap? map)
    {
        if (map is null)
            return "None yet; the vehicle is to build its own.";
        OccupancyGrid grid = map.Grid.Value;
        string source = map.IsSaved ? ", saved by the vehicle" : "";
        return $"{grid.Width} x {grid.Height} cells of {grid.Resolution} m{source}.";
    }

    private static void Print(Terminal terminal, List<Finding> findings)
    {
        foreach (Finding finding in findings)
        {
            string verdict = finding.IsOk ? "ok" : "FAILED";
            terminal.Out.WriteLine($"{verdict, -7}{finding.Name, -14}{finding.Message}");
        }
    }

    private static void WriteJson(Terminal terminal, List<Finding> findings) =>
        terminal.WriteJson(json =>
        {
            json.WriteBoolean("ok", findings.TrueForAll(finding => finding.IsOk));
            json.Objects("checks", findings, finding =>
            {
                json.WriteString("name", finding.Name);
                json.WriteBoolean("ok", finding.IsOk);
                json.WriteString("message", finding.Message);
            });
        });
}
