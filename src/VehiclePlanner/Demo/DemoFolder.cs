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

    public void Dispose() => folder.Delete(recursive: true);

    private static IConfiguration ChoosePorts(int stationPort)
    {
        // Both are held at once, so that they get different ports.
        using var link = new TcpListener(IPAddress.Loopback, 0);
        using var lidar = new TcpListener(IPAddress.Loopback, 0);
        var ports = new Dictionary<string, string?>
        {
            ["link:port"] = FreePort(link),
            ["lidar:port"] = FreePort(lidar),
            ["station:port"] = $"{stationPort}",
        };
        return new ConfigurationBuilder().AddInMemoryCollection(ports).Build();
    }

    private static string FreePort(TcpListener listener)
    {
        listener.Start();
        return $"{((IPEndPoint)listener.LocalEndpoint).Port}";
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
