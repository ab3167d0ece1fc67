using System.Text.Json.Nodes;
using VehiclePlanner.Core;
using VehiclePlanner.Maps;
using VehiclePlanner.Planning;

namespace VehiclePlanner.Hil;

/// <summary>What is on the bench, and where. docs/bench.md describes the file.</summary>
internal sealed class RigFile
{
    public static readonly string[] DeviceNames = ["lidar", "gps", "imu", "base"];

    private const int MaxItems = 100;

    private readonly Field vehicle;

    public RigFile(string path)
    {
        Field root = JsonInput.Load(path);
        FilePath = path;
        vehicle = root["vehicle"];
        Vehicle = new VehicleConfig(vehicle, path);
        Real = [.. root.Optional("real")?.Items(DeviceNames.Length).Select(ReadFittedDevice) ?? []];
        ReadWires(root.Optional("wires"));

        Field? daemon = root.Optional("daemon");
        Shell = [.. daemon?.Optional("shell")?.Items(MaxItems).Select(word => word.Text()) ?? ["sh", "-c"]];
        Binary = daemon?.Optional("binary")?.Text() ?? Child.Binary;
        Places = ReadPlaces(root["places"]);
        Threat[] given = root.Optional("threats") is { } threats ? Threat.ReadAll(threats) : [];
        root.RejectUnknownKeys();
        if (Vehicle.MapFile is null || Vehicle.LoadMap(_ => { }) is not { } map)
            throw vehicle.Error("needs a 'map.file'.");
        Map = map.Grid.Value;
        Sources = map.Sources;
        Threats = Threat.OnMap(given, map.Datum) ?? throw root["threats"].Error("needs a map with a datum.");

        // There is only one of each real device and wire, and another computer has only so many cores.
        IsExclusive = Real.Length > 0 || Wires.Count > 0 || daemon is not null;
    }

    public string FilePath { get; }

    /// <summary>As the daemon sees it.</summary>
    public VehicleConfig Vehicle { get; }

    public OccupancyGrid Map { get; }

    /// <summary>The names of the devices that are real.</summary>
    public string[] Real { get; }

    /// <summary>For a simulated device, this computer's end of the serial cable that leads to the daemon.</summary>
    public Dictionary<string, string> Wires { get; } = [];

    /// <summary>Runs a shell command, given as one more argument, where the daemon is.</summary>
    public string[] Shell { get; }

    public string Binary { get; }

    public Point2[] Places { get; }

    public Threat[] Threats { get; }

    /// <summary>The vehicle's layers and target height.</summary>
    public ExposureSources Sources { get; }

    /// <summary>Whether only one stand may run at a time.</summary>
    public bool IsExclusive { get; }

    public bool HasRealWheels => Real.Contains("base");

    public bool IsSimulated(string device) => Has(device) && !Real.Contains(device);

    /// <summary>A copy of the vehicle's configuration that may be changed.</summary>
    public JsonObject Configuration()
    {
        byte[] text = Json.Object(json => vehicle.WriteMembers(json, []));
        return JsonNode.Parse(text, new JsonNodeOptions { PropertyNameCaseInsensitive = true })!.AsObject();
    }

    private static Point2[] ReadPlaces(Field list)
    {
        var places = list.Items(MaxItems);
        if (places.Count < 2)
            throw list.Error("needs at least two points to drive between.");
        return [.. places.Select(place => place.Point())];
    }

    private bool Has(string device) => DeviceNames.Contains(device) && vehicle.Optional(device) is not null;

    private string ReadFittedDevice(Field name) =>
        Has(name.Text()) ? name.Text() : throw name.Error("must name a device section of 'vehicle'.");

    private void ReadWires(Field? wires)
    {
        foreach (string name in DeviceNames)
        {
            if (wires?.Optional(name) is not { } wire)
                continue;
            if (!IsSimulated(name))
                throw wire.Error("is not a simulated device.");
            Wires[name] = InputFile.Beside(FilePath, wire.Text());
        }
    }
}
