using System.Net;
using System.Net.Sockets;
using VehiclePlanner.Devices;
using VehiclePlanner.Link;
using VehiclePlanner.Maps;
using VehiclePlanner.Simulation;

namespace VehiclePlanner;

/// <summary>A simulated counterpart for each device that a configuration names.</summary>
internal sealed class SimulatedRig
{
    // Each device draws its noise from a stream of its own, so that fitting one does not change another's.
    private const long StreamsPerSeed = 16;
    private const int LidarStream = 0;
    private const int GpsStream = 1;
    private const int ImuStream = 2;
    private const int EchoStream = 3;

    private readonly VehicleConfig config;
    private readonly SimulationSettings settings;

    public SimulatedRig(VehicleConfig config, Action<string> warn)
    {
        this.config = config;
        settings = config.Simulation
            ?? throw ConfigError("'simulation' is missing; it says where the simulated vehicle starts.");
        World = CreateWorld(warn);
        if (config.Lidar is { } lidar)
            AddLidar(lidar);
        if (config.Gps is { } gps)
            AddGps(gps);
        if (config.Imu is { } imu)
            AddImu(imu);
        if (config.Base is { } wheels)
            Devices.Add(("base", wheels.Address, new SimulatedHusky(World.Chassis)));
    }

    public World World { get; }

    public List<(string Name, DeviceAddress Address, SimulatedDevice Device)> Devices { get; } = [];

    /// <summary>Plugs every device into the port that the daemon will open.</summary>
    /// <param name="portFor">
    /// A port of the caller's own for a device, such as a real serial line; null for the usual one.
    /// </param>
    public Simulator OpenPorts(Func<string, DeviceAddress, ISimulatedPort?>? portFor = null)
    {
        var simulator = new Simulator(World);
        try
        {
            foreach ((string name, DeviceAddress address, SimulatedDevice device) in Devices)
                simulator.Cables[name] = new Cable(device, () => portFor?.Invoke(name, address) ?? Open(name, address));
            if (settings.TruthFile is { } path)
                simulator.Truth = UserFile.Create(path);
            return simulator;
        }
        catch
        {
            simulator.Dispose();
            throw;
        }
    }

    private World CreateWorld(Action<string> warn)
    {
        string? mapFile = settings.World ?? config.MapFile;
        if (mapFile is null)
            throw ConfigError("'simulation.world' is missing; the simulator needs a map of what is there.");
        OccupancyGrid map = MapFile.Load(mapFile, config.MaxMapCells, warn);
        SiteSettings site = settings.Site.PlacedBy(FindDatum);
        var world = new World(map, site.Start, settings.Seed);
        world.Chassis.Vehicle = config.Mission.Motion.Vehicle;
        world.Chassis.Slip = settings.Slip;
        site.Furnish(world);
        return world;
    }

    /// <summary>The world is what is really there, so its datum comes before that of the vehicle's map.</summary>
    private Datum? FindDatum()
    {
        string?[] maps = [settings.World, config.MapFile];
        return config.Datum ?? maps.OfType<string>().Select(MapWriter.ReadDatum).FirstOrDefault(own => own is not null);
    }

    private void AddLidar(LidarSettings lidar)
    {
        var optics = new Optics(World, lidar.Mount.Pose, settings.ScannerHeight, Noise(EchoStream));
        var scanner = new SimulatedLms(optics, lidar.Mount.UpsideDown, Noise(LidarStream));
        Devices.Add(("lidar", lidar.Address, scanner));
    }

    private void AddGps(GpsSettings gps)
    {
        Datum? datum = FindDatum();
        if (datum is null)
            throw ConfigError("'map.datum' is missing; the simulated receiver needs it to know where on Earth it is.");
        var receiver = new SimulatedGps(World, datum, gps.Antenna, Noise(GpsStream))
        {
            Model = settings.Receiver,
            AntennaYaw = config.Mission.Layout.AntennaYaw,
        };
        Devices.Add(("gps", gps.Address, receiver));
    }

    private void AddImu(ImuSettings imu)
    {
        SimulatedImu sensor;
        if (imu.Model == ImuModel.Bno055)
            sensor = new SimulatedBno055(World, imu.Roll, imu.Pitch, Noise(ImuStream));
        else
            sensor = new SimulatedUm(World, imu.Model == ImuModel.Um7, imu.Roll, imu.Pitch, Noise(ImuStream));
        sensor.Yaw = imu.Yaw;
        sensor.Bias = settings.GyroBias;
        sensor.TiltBias = settings.GyroTiltBias;

        // A simulated BNO055 is always in its UART mode.
        DeviceAddress address = imu.Address is Bno055Address chip ? chip.Line : imu.Address;
        Devices.Add(("imu", address, sensor));
    }

    private SeededRandom Noise(int stream) => new(settings.Seed * StreamsPerSeed + stream);

    private ISimulatedPort Open(string name, DeviceAddress address) =>
        address is TcpAddress tcp ? Listen(name, tcp) : OpenPseudoTerminal(name, (SerialAddress)address);

    private PseudoTerminal OpenPseudoTerminal(string name, SerialAddress address)
    {
        if (Path.GetFullPath(address.Path).StartsWith("/dev/", StringComparison.Ordinal))
        {
            throw ConfigError(
                $"'{name}.device' is {address}, which belongs to real hardware. "
                    + $"For the simulator, name a path such as ports/{name}."
            );
        }

        return new PseudoTerminal(address.Path);
    }

    private LoopbackPort Listen(string name, TcpAddress address)
    {
        if (!LinkSettings.IsLoopback(address.Host))
        {
            throw ConfigError(
                $"'{name}.host' is {address.Host}, but the simulator listens only on loopback. Set it to 127.0.0.1."
            );
        }

        IPAddress host = IPAddress.TryParse(address.Host, out IPAddress? given) ? given : IPAddress.Loopback;
        try
        {
            return new LoopbackPort(host, address.Port);
        }
        catch (SocketException error)
        {
            throw new IOException($"The simulated {name} cannot listen on {address}: {error.Message}.");
        }
    }

    private InputException ConfigError(string message) => new($"{config.FilePath}: {message}");
}
