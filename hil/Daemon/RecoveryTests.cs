using System.Text.RegularExpressions;

namespace VehiclePlanner.Hil;

public sealed class RecoveryTests
{
    [Fact]
    public async Task TheDaemonWaitsForItsBrokerAndDevicesAndFindsThemAgain()
    {
        using var bench = new Bench();
        bench.StartDaemon();
        await bench.Daemon.LoggedAsync("No link to the broker");
        bench.StartMosquitto();
        Observer station = await bench.ObserveAsync();
        for (int round = 0; round < 2; round++)
        {
            await station.AwaitAsync("state", state =>
                state.Problems().Intersect(["lidarDisconnected", "gpsDisconnected"]).Count() == 2
            );
            bench.StartSimulator();
            await station.ReadyAsync();
            bench.Simulator.Kill();
            await bench.Simulator.ExitAsync();
        }

        await bench.Mosquitto.StopAsync();
        bench.StartMosquitto();
        station = await bench.ObserveAsync();
        foreach (string retained in (string[])["connection", "info", "map", "threats", "front", "path"])
            await station.NewestAsync(retained);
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
        await bench.Daemon.LoggedAsync("it does not answer");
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
        string token = station["state"].Word("token");

        int restarted = await bench.KillAndRestartDaemonAsync(station);
        Task<JsonNode> FirstAsync(string topic) => station.AwaitSinceAsync(restarted, topic, _ => true);
        await station.AwaitSinceAsync(restarted, "state", state => state.Problems() is ["missionInterrupted"]);
        Assert.False((await FirstAsync("path")).Is("active"));
        Assert.Equal("none", (await FirstAsync("front")).Word("status"));
        Assert.Equal("kept", (await FirstAsync("threats"))["threats"][0].Word("id"));
        await station.PublishAsync(
            "command",
            $$"""{"id":"late","type":"setGoal","goal":{"x":12,"y":3},"autoSelect":true,"token":"{{token}}"}"""
        );
        JsonNode refusal = await station.ReplyAsync("late");
        Assert.Equal("staleToken", refusal.Word("reason"));
        Assert.Contains("not from this run", refusal.Word("message"));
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
        int Refusals() => station.All("reply").Count(reply => reply.Word("reason") == "badCommand");
        await Eventually.GetAsync(() => Refusals() >= bad.Length, () => $"{Refusals()} were refused.");
        await station.OrderAsync("pause");
        Assert.Equal(bad.Length, Refusals());
        Assert.Equal("idle", station["state"].Word("mode"));
        Assert.Equal("none", (await station.NewestAsync("front")).Word("status"));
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
        (int code, string output, _) = await Child.RunAsync(
            Child.Binary,
            "check",
            "--config",
            bench.ConfigPath,
            "--probe"
        );
        Assert.Equal((1, 2), (code, output.Split("No such file").Length - 1));
        bench.StartSimulator();
        await bench.Simulator.LoggedAsync("Ctrl+C");
        (code, output, _) = await Child.RunAsync(Child.Binary, "check", "--config", bench.ConfigPath, "--probe");
        Assert.True(code == 0, output);

        bench.StartDaemon();
        Observer station = await bench.ObserveAsync();
        await station.AwaitAsync("state", state =>
            state["devices"]["gps"].Word("status") == "ok" && state["devices"]["lidar"].Word("status") == "ok"
        );
        (code, output, _) = await Child.RunAsync(Child.Binary, "check", "--config", bench.ConfigPath, "--probe");
        Assert.Equal((1, 2), (code, Regex.Count(output, "has it open|resource busy")));
    }
}
