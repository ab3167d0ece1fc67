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
    private readonly VehicleConfig config;

    public SimulatedRig(VehicleConfig config, Action<string> warn)
    {
        this.config = config;
        SimulationSettings settings = config.Simulation
            ?? throw new InputException(
                $"{config.FilePath}: 'simulation' is missing; it says where the simulated vehicle starts."
            );
        string world = settings.World
            ?? config.MapFile
            ?? throw new InputException(
                $"{config.FilePath}: 'simulation.world' is missing; the simulator needs a map of what is there."
            );
        World = new(MapFile.Load(world, config.MostMapCells, warn), settings.Start, settings.Seed)
        {
            Chassis = { Slip = settings.Slip },
        };
        World.Appearances.AddRange(settings.Obstacles);
        SeededRandom Noise(int device) => new(settings.Seed * 16L + device);

        if (config.Lidar is { } lidar)
            Devices.Add(
                ("lidar", lidar.Address, new SimulatedLms(World, lidar.Mount.Pose, lidar.Mount.UpsideDown, Noise(0)))
            );
        if (config.Gps is { } gps)
        {
            Datum datum = config.Datum
                ?? throw new InputException(
                    $"{config.FilePath}: 'map.datum' is missing; the simulated receiver needs it to know where on Earth it is."
                );
            Devices.Add(
                (
                    "gps",
                    gps.Address,
                    new SimulatedGps(World, datum, gps.Antenna, Noise(1)) { Model = settings.Receiver }
                )
            );
        }

        if (config.Imu is { } imu)
        {
            SimulatedImu sensor =
                imu.Model == ImuModel.Bno055
                    ? new SimulatedBno055(World, imu.Roll, imu.Pitch, Noise(2))
                    : new SimulatedUm(World, imu.Model == ImuModel.Um7, imu.Roll, imu.Pitch, Noise(2));
            sensor.Bias = settings.GyroBias;
            Devices.Add(("imu", imu.Address is Bno055Address chip ? chip.Line : imu.Address, sensor));
        }

        if (config.Base is { } wheels)
            Devices.Add(("base", wheels.Address, new SimulatedHusky(World.Chassis)));
    }

    public World World { get; }

    public List<(string Name, DeviceAddress Address, SimulatedDevice Device)> Devices { get; } = [];

    /// <summary>Plugs every device into the port that the daemon will open.</summary>
    /// <param name="portFor">A port of the caller's own for a device, such as a real serial line; null for the usual one.</param>
    public Simulator OpenPorts(Func<string, DeviceAddress, ISimulatedPort?>? portFor = null)
    {
        var simulator = new Simulator(World);
        try
        {
            foreach ((string name, DeviceAddress address, SimulatedDevice device) in Devices)
            {
                simulator.Cables[name] = new(device, () =>
                    portFor?.Invoke(name, address)
                    ?? (address is TcpAddress tcp ? Listen(name, tcp) : Link(name, (SerialAddress)address))
                );
            }

            simulator.Truth = config.Simulation?.TruthFile is { } path ? UserFile.Create(path) : null;
            return simulator;
        }
        catch
        {
            simulator.Dispose();
            throw;
        }
    }

    private PseudoTerminal Link(string name, SerialAddress address) =>
        Path.GetFullPath(address.Path).StartsWith("/dev/", StringComparison.Ordinal)
            ? throw new InputException(
                $"{config.FilePath}: '{name}.device' is {address}, which belongs to real hardware. For the simulator, name a path such as ports/{name}."
            )
            : new PseudoTerminal(address.Path);

    private LoopbackPort Listen(string name, TcpAddress address)
    {
        if (!LinkSettings.IsLoopback(address.Host))
            throw new InputException(
                $"{config.FilePath}: '{name}.host' is {address.Host}, but the simulator listens only on loopback. Set it to 127.0.0.1."
            );
        try
        {
            return new(
                IPAddress.TryParse(address.Host, out IPAddress? given) ? given : IPAddress.Loopback,
                address.Port
            );
        }
        catch (SocketException error)
        {
            throw new IOException($"The simulated {name} cannot listen on {address}: {error.Message}.");
        }
    }
}
