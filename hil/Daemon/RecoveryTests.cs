using System.Text.RegularExpressions;

namespace VehiclePlanner.Hil;

public sealed class RecoveryTests
{
    [Fact]
    public async Task TheDaemonWaitsForItsBrokerAndDevicesAndFindsThemAgain()
    {
        using var bench = new Bench();
        bench.StartDaemon();
        await Eventually.GetAsync(() => bench.Daemon.Error.Contains("No link to the broker"), () => bench.Daemon.Error);
        bench.StartMosquitto();
        Observer station = await bench.ObserveAsync();
        for (int round = 0; round < 2; round++)
        {
            await station.AwaitAsync("state", state =>
                state.Problems().Intersect(["lidarDisconnected", "gpsDisconnected"]).Count() == 2
            );
            bench.StartSimulator();
            await station.ReadyAsync();
            await bench.Simulator.SignalAsync("KILL");
        }

        await bench.Mosquitto.StopAsync();
        bench.StartMosquitto();
        station = await bench.ObserveAsync();
        foreach (string retained in (string[])["connection", "info", "map", "threats", "front", "path"])
            await station.AwaitAsync(retained, _ => true);
    }

    [Fact]
    public async Task AFrozenBrokerAndFrozenDevicesAreNoticed()
    {
        using var bench = new Bench();
        Observer station = await bench.StartAsync();
        await bench.Simulator.SignalAsync("STOP");
        await station.AwaitAsync("state", state =>
            state.Problems().Intersect(["lidarSilent", "gpsSilent"]).Count() == 2
        );
        await bench.Mosquitto.SignalAsync("STOP");
        await Eventually.GetAsync(() => bench.Daemon.Error.Contains("it does not answer"), () => bench.Daemon.Error);
        await bench.Mosquitto.SignalAsync("CONT");
        await bench.Simulator.SignalAsync("CONT");
        await station.ReadyAsync();
    }

    [Fact]
    public async Task AfterAKillThePathIsWithdrawnTheThreatsRemainAndOldTokensFail()
    {
        using var bench = new Bench();
        Observer station = await bench.StartAsync();
        await station.GoAsync(await station.PlanAsync(12, 3), 0);
        await station.OrderAsync("setThreats", """ "threats": [{ "id": "kept", "x": 1, "y": 9 }] """);
        await bench.Daemon.SignalAsync("KILL");
        await station.AwaitAsync("connection", connection => connection.Word("status") == "lost");
        string token = station["state"].Word("token");

        bench.StartDaemon();
        await station.AwaitAsync("state", state =>
            state.Word("token") != token && state.Problems() is ["missionInterrupted"]
        );
        Assert.Equal(
            (false, "none", "kept"),
            (station["path"].Is("active"), station["front"].Word("status"), station["threats"]["threats"][0].Word("id"))
        );
        await station.PublishAsync(
            "command",
            $$"""{"id":"late","type":"setGoal","goal":{"x":12,"y":3},"autoSelect":true,"token":"{{token}}"}"""
        );
        Assert.Equal("staleToken", (await station.ReplyAsync("late")).Word("reason"));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task RetainedAndMalformedCommandsAreRefusedAndTheDaemonCarriesOn(bool useMosquitto)
    {
        using var bench = new Bench(useMosquitto);
        Observer station = await bench.StartAsync();
        await station.PublishAsync("command", """{"id":"kept","type":"setGoal","goal":{"x":12,"y":3}}""", retain: true);
        Assert.Equal("retained", (await station.ReplyAsync("kept")).Word("reason"));
        string[] bad = ["", "\0\u00FF", "null", new('[', 5000), new('x', 1 << 20), """{"id":{},"type":7}"""];
        foreach (string payload in bad)
            await station.PublishAsync("command", payload);
        await station.OrderAsync("pause");
        Assert.Equal(bad.Length, station.All("reply").Count(reply => reply.Word("reason") == "badCommand"));
        Assert.Equal(("idle", "none"), (station["state"].Word("mode"), station["front"].Word("status")));
    }

    [Fact]
    public async Task TheScannerWorksOnASerialLineAndTheProbeFindsWhatIsMissing()
    {
        using var bench = new Bench(useMosquitto: false);
        bench.Config["lidar"] = new JsonObject
        {
            ["device"] = "ports/lidar",
            ["dialect"] = "colaB",
            ["scanRateHz"] = 25,
        };
        bench.Config["planner"]["budgetMs"] = 30_000;
        (int code, string output, _) = await Child.RunAsync(
            Child.Binary,
            "check",
            "--config",
            bench.ConfigPath,
            "--probe"
        );
        Assert.Equal((1, 2), (code, output.Split("No such file").Length - 1));
        bench.StartSimulator();
        await Eventually.GetAsync(() => bench.Simulator.Error.Contains("Ctrl+C"), () => bench.Simulator.Error);
        (code, output, _) = await Child.RunAsync(Child.Binary, "check", "--config", bench.ConfigPath, "--probe");
        Assert.True(code == 0, output);

        bench.StartDaemon();
        await (await bench.ObserveAsync()).AwaitAsync("state", state => state["devices"]["gps"].Word("status") == "ok");
        (code, output, _) = await Child.RunAsync(Child.Binary, "check", "--config", bench.ConfigPath, "--probe");
        Assert.Equal((1, 2), (code, Regex.Count(output, "has it open|resource busy")));
    }
}
