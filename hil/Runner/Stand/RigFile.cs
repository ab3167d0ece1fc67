using System.Text.Json.Nodes;
using VehiclePlanner.Core;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner.Hil;

/// <summary>What is on the bench, and where. docs/bench.md describes the file.</summary>
internal sealed class RigFile
{
    private static readonly string[] DeviceNames = ["lidar", "gps", "imu", "base"];

    private readonly Field vehicle;

    public RigFile(string path)
    {
        Field root = JsonInput.Load(path);
        (FilePath, Vehicle) = (path, new(vehicle = root["vehicle"], path));
        Real = [.. root.Optional("real")?.Items(DeviceNames.Length).Select(FittedDevice) ?? []];
        foreach (string name in DeviceNames)
        {
            if (root.Optional("wires")?.Optional(name) is { } wire)
                Wires[name] =
                    Has(name) && !Real.Contains(name)
                        ? InputFile.Beside(path, wire.Text())
                        : throw wire.Error("is not a simulated device.");
        }

        Field? daemon = root.Optional("daemon");
        Shell = [.. daemon?.Optional("shell")?.Items(100).Select(word => word.Text()) ?? ["sh", "-c"]];
        Binary = daemon?.Optional("binary")?.Text() ?? Child.Binary;
        Places = root["places"].Items(100) is { Count: >= 2 } places
            ? [.. places.Select(place => place.Point())]
            : throw root["places"].Error("needs at least two points to drive between.");
        Threats = root.Optional("threats") is { } threats ? Threat.ReadAll(threats) : [];
        root.RejectUnknownKeys();
        Map = MapFile.Load(Vehicle.MapFile ?? throw vehicle.Error("needs a 'map.file'."));

        // There is only one of each real device and wire, and another computer has only so many cores.
        IsExclusive = Real.Length + Wires.Count > 0 || daemon is not null;
    }

    public string FilePath { get; }

    /// <summary>As the daemon sees it.</summary>
    public VehicleConfig Vehicle { get; }

    public OccupancyGrid Map { get; }

    public string[] Real { get; }

    /// <summary>For a simulated device, this computer's end of the serial cable that leads to the daemon.</summary>
    public Dictionary<string, string> Wires { get; } = [];

    /// <summary>Runs a shell command, given as one more argument, where the daemon is.</summary>
    public string[] Shell { get; }

    public string Binary { get; }

    public Point2[] Places { get; }

    public Threat[] Threats { get; }

    public bool IsExclusive { get; }

    public bool HasRealWheels => Real.Contains("base");

    public bool Has(string device) => DeviceNames.Contains(device) && vehicle.Optional(device) is not null;

    /// <summary>A copy of the vehicle's configuration that may be changed.</summary>
    public JsonObject Configuration() =>
        JsonNode
            .Parse(Json.Object(json => vehicle.WriteMembers(json, [])), new() { PropertyNameCaseInsensitive = true })!
            .AsObject();

    private string FittedDevice(Field name) =>
        Has(name.Text()) ? name.Text() : throw name.Error("must name a device section of 'vehicle'.");
}
