using System.Net;
using System.Net.Sockets;

namespace VehiclePlanner.Tests;

public sealed class GpsOverTcpTests
{
    private const string OnTcp = "gps:host=127.0.0.1 gps:port=5017";

    [Fact]
    public void AReceiverOnTcpGivesThePoseAndComesBackAfterSilence()
    {
        using var run = new SimulatedRun(OnTcp, without: "gps lidar");
        run.Run(2);
        Assert.Equal(new TcpAddress("127.0.0.1", 5017), run.Config.Gps.Address);
        Assert.InRange(run.PositionError, 0, 0.1);

        run["gps"].IsCut = true;
        run.Run(6);
        DeviceHealth health = run["gps"].Session.Monitor.Health;
        Assert.Equal("Nothing comes from 127.0.0.1:5017.", health.Message);
        Assert.StartsWith("Check gps.port", health.Remedy);

        run["gps"].IsCut = false;
        run.Run(2);
        Assert.Equal(DeviceStatus.Ok, run["gps"].Session.Monitor.Health.Status);
    }

    [Fact]
    public void OtherBytesOnThePortAreNotBlamedOnABaudRate()
    {
        using var run = new SimulatedRun(OnTcp, without: "gps lidar");
        run["gps"].Tamper = bytes => new byte[bytes.Length];

        run.Run(4);

        DeviceHealth health = run["gps"].Session.Monitor.Health;
        Assert.Equal(DeviceStatus.Error, health.Status);
        Assert.StartsWith("Check gps.port", health.Remedy);
    }

    [Fact]
    public async Task AConnectionThatTheReceiverClosesIsOpenedAgain()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        var address = new TcpAddress("127.0.0.1", ((IPEndPoint)listener.LocalEndpoint).Port);
        var inbox = new SensorInbox();
        var session = new GpsSession(new GpsSettings(address, default), inbox, new DeviceMonitor("gps"));
        var reader = new DeviceReader(address, session, inbox.Gate, clock: () => 0);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(Repository.Cancel);
        stop.CancelAfter(TimeSpan.FromMinutes(1));
        Task reading = Threads.Start("gps", () => reader.Run(stop.Token));

        // Each connection brings one heading. The third shows that the second has been read to its end.
        for (int connection = 0; connection < 2; connection++)
        {
            using Socket client = await listener.AcceptSocketAsync(stop.Token);
            await client.SendAsync("$GPHDT,90.0,T*0C\r\n"u8.ToArray(), stop.Token);
        }

        using Socket last = await listener.AcceptSocketAsync(stop.Token);
        await stop.CancelAsync();
        await reading;
        Assert.Equal(2, session.Monitor.GoodMessages);
    }

    [Theory]
    [InlineData("""{ "host": "localhost", "port": 5017 }""", true)]
    [InlineData("""{ "device": "p" }""", true)]
    [InlineData("""{ "host": "localhost" }""", false)]
    [InlineData("""{ "host": "localhost", "port": 5017, "device": "p" }""", false)]
    [InlineData("{}", false)]
    public void TheSchemaTakesOneAddress(string gps, bool isValid)
    {
        JsonNode config = JsonNode.Parse($$"""{ "vehicleId": "a", "gps": {{gps}} }""");

        Assert.Equal(isValid, JsonChecks.Departures("configuration", config) == "");
    }
}
