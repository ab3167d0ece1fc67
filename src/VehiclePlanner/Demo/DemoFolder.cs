using System.Net;
using System.Net.Sockets;
using System.Reflection;
using Microsoft.Extensions.Configuration;
using VehiclePlanner.Core;

namespace VehiclePlanner;

/// <summary>The demo's files, unpacked from the binary into a temporary folder and set to free ports.</summary>
internal sealed class DemoFolder : IDisposable
{
    private const string ResourcePrefix = "demo/";

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("vehicle-planner-demo-");

    // Bound but not listening. No other program is then given these ports, and yet the demo's own listeners can
    // take them, since .NET lets every TCP socket reuse an address.
    private readonly Socket linkPort = ReservePort();
    private readonly Socket lidarPort = ReservePort();

    public DemoFolder(int stationPort)
    {
        Unpack();
        Config = VehicleConfig.Load(PathOf("demo.json"), ChoosePorts(stationPort), _ => { });
        Scenario = Load("course");
    }

    public VehicleConfig Config { get; }

    public Scenario Scenario { get; }

    public Scenario Load(string name)
    {
        string path = PathOf($"scenarios/{name}.json");
        return Scenario.Read(JsonInput.Load(path), path);
    }

    public void Dispose()
    {
        linkPort.Dispose();
        lidarPort.Dispose();
        folder.Delete(recursive: true);
    }

    private static Socket ReservePort()
    {
        var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        socket.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        return socket;
    }

    private static string PortOf(Socket socket) => $"{((IPEndPoint)socket.LocalEndPoint!).Port}";

    private IConfiguration ChoosePorts(int stationPort)
    {
        var ports = new Dictionary<string, string?>
        {
            ["link:port"] = PortOf(linkPort),
            ["lidar:port"] = PortOf(lidarPort),
            ["station:port"] = $"{stationPort}",
        };
        return new ConfigurationBuilder().AddInMemoryCollection(ports).Build();
    }

    private void Unpack()
    {
        folder.CreateSubdirectory("maps");
        folder.CreateSubdirectory("scenarios");
        Assembly binary = typeof(DemoFolder).Assembly;
        foreach (string name in binary.GetManifestResourceNames())
        {
            if (!name.StartsWith(ResourcePrefix, StringComparison.Ordinal))
                continue;
            using Stream packed = binary.GetManifestResourceStream(name)!;
            using Stream file = File.Create(PathOf(name[ResourcePrefix.Length..]));
            packed.CopyTo(file);
        }
    }

    private string PathOf(string name) => Path.Combine(folder.FullName, name);
}
