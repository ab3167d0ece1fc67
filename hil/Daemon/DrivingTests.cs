namespace VehiclePlanner.Hil;

public sealed class DrivingTests
{
    [Theory]
    [InlineData("um6", "TERM")]
    [InlineData("bno055", "KILL")]
    public async Task TheWheelsStopWhenTheDaemonDoes(string imu, string signal)
    {
        using Bench bench = new Bench().Driving();
        bench.Config["imu"]["model"] = imu;
        Observer station = await bench.StartAsync();
        await station.GoAsync(await station.PlanAsync(12, 3), 0);
        await station.AwaitAsync("state", state => state.Real("speed") > 0.5);
        await bench.Daemon.SignalAsync(signal);
        string[] Truth() =>
            [.. File.ReadLines(bench.Scratch.PathOf("truth.csv")).SkipLast(1).Select(line => line.Split(',', 2)[1])];
        await Eventually.GetAsync(() => Truth()[^20..].Distinct().Count() == 1, () => "The vehicle drives on.");
        Assert.InRange(JsonNode.Parse(Truth()[^1].Split(',')[0]).GetValue<double>(), 2.1, 6);
        station.AssertMessagesFitTheirSchemas();
    }

    [Fact]
    public async Task ASavedMapOutranksTheConfiguredOneAtTheNextStart()
    {
        using Bench bench = new Bench().Driving();
        Observer station = await bench.StartAsync();
        string configured = station["info"].Word("mapId");
        await station.OrderAsync("startMapping");
        await station.AwaitAsync("map", map => map.Word("mapId") != configured);
        await station.OrderAsync("saveMap");
        JsonNode saved = await station.AwaitAsync("info", info => info.Word("mapSource") == "saved");
        await station.ReadyAsync();
        Assert.Equal("complete", (await station.PlanAsync(5, 3)).Word("status"));

        await bench.Daemon.SignalAsync("KILL");
        await station.AwaitAsync("connection", connection => connection.Word("status") == "lost");
        bench.StartDaemon();
        JsonNode again = await station.AwaitAsync("info", info => info != saved);
        Assert.Equal((saved.ToJsonString(), -33.9), (again.ToJsonString(), again["datum"].Real("latitude")));
    }
}
