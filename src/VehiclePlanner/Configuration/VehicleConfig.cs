using System.CommandLine;
using Microsoft.Extensions.Configuration;
using VehiclePlanner.Core;
using VehiclePlanner.Devices;
using VehiclePlanner.Link;
using VehiclePlanner.Localization;
using VehiclePlanner.Maps;
using VehiclePlanner.Mission;
using VehiclePlanner.Planning;
using VehiclePlanner.Station;

namespace VehiclePlanner;

/// <summary>
/// A configuration file with its overrides from the environment, checked. docs/configuration.md describes it.
/// </summary>
internal sealed record VehicleConfig
{
    private const string EnvironmentPrefix = "VEHICLE_PLANNER_";
    private const int DefaultMaxThreats = 256;

    /// <summary>About what one scan takes to send on a serial line.</summary>
    private const double BitsPerScan = 70_000;

    public VehicleConfig(Field root, string path)
    {
        Document = root;
        FilePath = path;
        VehicleId = Topic.ReadVehicleId(root["vehicleId"]);
        StateDirectory = InputFile.Beside(path, root.Optional("stateDirectory")?.Text() ?? "state");

        Field? map = root.Optional("map");
        Field? limits = root.Optional("limits");
        MapFile = map?.Optional("file") is { } file ? InputFile.Beside(path, file.Text()) : null;
        Datum = map?.Optional("datum") is { } datum ? Datum.Read(datum) : null;
        Layers = LayerFile.ReadAll(root.Optional("layers"), path);
        TargetHeight = ExposureSources.ReadTargetHeight(root);
        MaxMapCells = limits?.Optional("mapCells")?.Integer(1, MapLimits.MapCells) ?? MapLimits.MapCells;
        MaxThreats = limits?.Optional("threats")?.Integer(0, PlannerLimits.Threats) ?? DefaultMaxThreats;
        VehicleModel? vehicle = VehicleModel.Read(root.Optional("vehicle"));
        MotionLimits motion = MotionLimits.Of(vehicle).With(root.Optional("motion"));
        Planner = ReadPlanner(root, limits) with { Body = vehicle?.Body };

        Link = LinkSettings.Read(root.Optional("link"), path);
        Station = StationSettings.Read(root.Optional("station"), path);
        Lidar = root.Optional("lidar") is { } lidar ? LidarSettings.Read(lidar, path) : null;
        Gps = root.Optional("gps") is { } gps ? GpsSettings.Read(gps, path) : null;
        Imu = root.Optional("imu") is { } imu ? ImuSettings.Read(imu, path) : null;
        Base = root.Optional("base") is { } wheels ? BaseSettings.Read(wheels, path, motion.Vehicle) : null;
        Mission = ReadMission(root, motion);
        Recording = root.Optional("recording") is { } recording
            ? RecordingSettings.Read(recording, path, StateDirectory)
            : null;
        Simulation = root.Optional("simulation") is { } simulation ? SimulationSettings.Read(simulation, path) : null;

        root.RejectUnknownKeys();
        if (Base is { Drive: true } && Lidar is null)
            throw root["base"]["drive"].Error("needs a 'lidar': the vehicle is not driven blind.");
    }

    /// <summary>As read, with its overrides.</summary>
    public Field Document { get; }

    public string FilePath { get; }

    public string VehicleId { get; }

    public string StateDirectory { get; }

    public string? MapFile { get; }

    public Datum? Datum { get; }

    public LayerFile[] Layers { get; }

    public double TargetHeight { get; }

    public int MaxMapCells { get; }

    public int MaxThreats { get; }

    public PlannerSettings Planner { get; }

    public LinkSettings Link { get; }

    public StationSettings Station { get; }

    public LidarSettings? Lidar { get; }

    public GpsSettings? Gps { get; }

    public SimulationSettings? Simulation { get; }

    public ImuSettings? Imu { get; }

    public BaseSettings? Base { get; }

    public MissionSettings Mission { get; }

    public RecordingSettings? Recording { get; }

    public static VehicleConfig Load(string path, Action<string> warn) =>
        Load(path, new ConfigurationBuilder().AddEnvironmentVariables(EnvironmentPrefix).Build(), warn);

    public static VehicleConfig Load(string path, IConfiguration overrides, Action<string> warn)
    {
        Field root = JsonInput.Load(path);
        foreach ((string key, string? value) in overrides.AsEnumerable())
        {
            // A section comes with no value, ahead of its keys.
            if (value is not null)
                Override(root, key, value, warn);
        }

        var config = new VehicleConfig(root, path);
        if (config.Lidar?.Mount is { HasMaskInFront: true })
        {
            warn(
                $"{path}: 'lidar.masks' hides ground within {LidarMask.FrontDegrees} degrees of straight ahead. "
                    + "The vehicle is blind there, so move the fitting if you can."
            );
        }

        return config;
    }

    /// <summary>Adds <c>--config</c> to a command.</summary>
    public static Func<ParseResult, VehicleConfig> AddFlag(Verb verb, Terminal terminal)
    {
        Func<ParseResult, Field> file = verb.RequiredFlag("--config", "FILE", "The vehicle's configuration.");
        return parsed => Load(file(parsed).Text(), terminal.Warn);
    }

    /// <summary>The map that <c>map.file</c> names; null if the vehicle is to build its own.</summary>
    public GeoMap? LoadMap(Action<string> warn)
    {
        if (MapFile is null && Lidar is null)
        {
            throw new InputException(
                $"{FilePath}: 'map.file' is missing; the vehicle needs a map, or a 'lidar' to build one with."
            );
        }

        if (MapFile is null && Layers.Length > 0)
            throw Document["layers"].Error("needs a map to lie on. Give 'map.file', or build and save a map first.");
        if (MapFile is null)
            return null;
        OccupancyGrid grid = Maps.MapFile.Load(MapFile, MaxMapCells, warn);
        Datum? own = MapWriter.ReadDatum(MapFile);
        if (Datum is not null && own is not null && !Datum.Matches(own))
        {
            warn(
                $"{FilePath}: 'map.datum' differs from the datum in {MapFile}, and is used in its place. "
                    + "That moves the whole map on the ground. Remove 'map.datum' unless you mean it to."
            );
        }

        return WithLayers(new GeoMap(new Lazy<OccupancyGrid>(grid), Datum ?? own, IsSaved: false), warn);
    }

    /// <summary>Reads the layers, and puts them on the map that the vehicle starts with.</summary>
    public GeoMap WithLayers(GeoMap map, Action<string> warn)
    {
        ExposureSources sources = LayerFile.AddTo(map.Sources, Layers, map.Grid.Value, map.Datum, warn);
        return map with { Sources = sources with { TargetHeight = TargetHeight } };
    }

    private static void Override(Field root, string key, string value, Action<string> warn)
    {
        string variable = EnvironmentPrefix + key.Replace(":", "__", StringComparison.Ordinal);
        bool isInSection = key.Contains(':');
        bool isTopLevelKey = key.ToUpperInvariant() is "VEHICLEID" or "STATEDIRECTORY";
        if (isInSection || isTopLevelKey)
        {
            root.Override(key.Split(':'), value, $"the variable {variable}");
            return;
        }

        // It is not refused, since other tools may use the same prefix for their own ends.
        warn(
            $"The variable {variable} names no setting, and is ignored. "
                + "Two underscores go between a section and its key."
        );
    }

    private static PlannerSettings ReadPlanner(Field root, Field? limits)
    {
        var defaults = new PlannerSettings { Labels = limits?.Optional("labels")?.Integer(1, PlannerLimits.Labels) };
        PlannerSettings planner = defaults.With(root.Optional("planner"));
        int maxArcs = limits?.Optional("arcs")?.Integer(1, PlannerLimits.Arcs) ?? PlannerLimits.Arcs;
        planner.RequireArcsWithin(maxArcs);
        return planner;
    }

    private Trust ReadTrust(Field root)
    {
        if (root.Optional("localization")?.Optional("trust") is not { } field)
            return Trust.Scans;
        Trust trust = field.Choice<Trust>();
        if (trust == Trust.Gps && Gps is null)
            throw field.Error("is gps, but there is no 'gps' section.");
        return trust;
    }

    /// <summary>The planner's and the devices' sections must have been read.</summary>
    private MissionSettings ReadMission(Field root, MotionLimits motion)
    {
        SafetySettings safety = new SafetySettings().With(root.Optional("safety"));
        MappingSettings mapping = MappingSettings.Read(root.Optional("mapping"), MaxMapCells);
        var layout = new SensorLayout(Lidar?.Mount, Gps?.Antenna ?? default, Gps?.Latency ?? 0)
        {
            AntennaYaw = Gps?.AntennaYaw ?? 0,
            Trust = ReadTrust(root),
            Vehicle = motion.Vehicle,
            AcceptsCoarsePose = Planner.Body is not null && safety.IsSigmaLimitCoarse,
        };
        return new MissionSettings(Planner, motion, safety, mapping, layout)
        {
            HasBase = Base is not null,
            Drives = Base is { Drive: true },
            ScanSeconds = Lidar?.Address is SerialAddress line ? BitsPerScan / line.Baud : 0,
        };
    }
}
