using System.Net;
using System.Net.Sockets;
using System.Reflection;
using Microsoft.Extensions.Configuration;
using VehiclePlanner.Core;

namespace VehiclePlanner;

/// <summary>The demo's files, unpacked from the binary into a temporary folder, and set to free loopback ports.</summary>
internal sealed class DemoFolder : IDisposable
{
    private const string Prefix = "demo/";

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("vehicle-planner-demo-");

    public DemoFolder(int stationPort)
    {
        folder.CreateSubdirectory("maps");
        folder.CreateSubdirectory("scenarios");
        Assembly binary = typeof(DemoFolder).Assembly;
        foreach (
            string name in binary
                .GetManifestResourceNames()
                .Where(name => name.StartsWith(Prefix, StringComparison.Ordinal))
        )
        {
            using Stream packed = binary.GetManifestResourceStream(name)!;
            using Stream file = File.Create(PathOf(name[Prefix.Length..]));
            packed.CopyTo(file);
        }

        using TcpListener first = new(IPAddress.Loopback, 0);
        using TcpListener second = new(IPAddress.Loopback, 0);
        IConfiguration overrides = new ConfigurationBuilder()
            .AddInMemoryCollection(
                new Dictionary<string, string?>
                {
                    ["link:port"] = FreePort(first),
                    ["lidar:port"] = FreePort(second),
                    ["station:port"] = $"{stationPort}",
                }
            )
            .Build();
        Config = VehicleConfig.Load(PathOf("demo.json"), overrides, _ => { });
        Scenario = Load("course");
    }

    public VehicleConfig Config { get; }

    public Scenario Scenario { get; }

    public Scenario Load(string name) =>
        Scenario.Read(JsonInput.Load(PathOf($"scenarios/{name}.json")), PathOf($"scenarios/{name}.json"));

    public void Dispose() => folder.Delete(recursive: true);

    private static string FreePort(TcpListener listener)
    {
        listener.Start();
        return $"{((IPEndPoint)listener.LocalEndpoint).Port}";
    }

    private string PathOf(string name) => Path.Combine(folder.FullName, name);
}
