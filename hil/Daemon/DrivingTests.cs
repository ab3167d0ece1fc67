namespace VehiclePlanner.Hil;

[Collection(Lanes.First)]
public sealed class DrivingTests
{
    private const int SamplesAtRest = 20;
    private const double GoalX = 12;

    /// <summary>The simulated base stops by itself, so only its line shows that it was told to.</summary>
    [Fact]
    public async Task TheBaseIsSentZeroSpeedWhenTheDaemonIsStopped()
    {
        using Bench bench = new Bench().Driving();
        bench.Config["imu"]["model"] = "um6";
        (Observer station, BaseTap tap) = await StartDrivingAsync(bench);

        Assert.Equal(0, await bench.Daemon.StopAsync());
        await tap.AwaitStopAsync();
        await AssertComesToRestAsync(bench);
        station.AssertMessagesFitTheirSchemas();
    }

    [Fact]
    public async Task TheBaseIsSentZeroSpeedOnAPauseAndStopsByItselfWhenTheDaemonIsKilled()
    {
        using Bench bench = new Bench().Driving();
        bench.Config["imu"]["model"] = "bno055";
        (Observer station, BaseTap tap) = await StartDrivingAsync(bench);

        await station.OrderAsync("pause");
        await tap.AwaitStopAsync();
        await station.AwaitAsync("state", state => state.Real("speed") < 0.1);

        await station.OrderAsync("resume");
        await station.AwaitAsync("state", state => state.Real("speed") > 0.5);
        await bench.Daemon.SignalAsync("KILL");
        await AssertComesToRestAsync(bench);
        station.AssertMessagesFitTheirSchemas();
    }

    [Fact]
    public async Task ASavedMapOutranksTheConfiguredOneAtTheNextStart()
    {
        using Bench bench = new Bench().Driving();
        Observer station = await bench.StartAsync();
        string configured = (await station.AwaitAsync("info", info => info["mapId"] is not null)).Word("mapId");
        await station.OrderAsync("startMapping");
        await station.AwaitAsync("map", map => map.Word("mapId") != configured);
        await station.OrderAsync("saveMap");
        JsonNode saved = await station.AwaitAsync("info", info => info.Word("mapSource") == "saved");
        await station.AwaitSinceAsync(station.Mark, "state", state => state.Problems() is []);
        Assert.Equal("complete", (await station.PlanAsync(5, 3)).Word("status"));

        int restarted = await bench.KillAndRestartDaemonAsync(station);
        JsonNode again = await station.AwaitSinceAsync(restarted, "info", _ => true);
        Assert.Equal(saved.ToJsonString(), again.ToJsonString());
        Assert.Equal(-33.9, again["datum"].Real("latitude"));
    }

    private static async Task<(Observer Station, BaseTap Tap)> StartDrivingAsync(Bench bench)
    {
        bench.StartMosquitto();
        bench.StartSimulator();
        await bench.Simulator.LoggedAsync("Ctrl+C");
        BaseTap tap = bench.Own(new BaseTap(bench.Scratch, "ports/base"));
        bench.StartDaemon(("VEHICLE_PLANNER_Base__Device", tap.Device));
        Observer station = await bench.ObserveAsync();
        await station.ReadyAsync();
        await station.GoAsync(await station.PlanAsync(GoalX, 3), 0);
        await station.AwaitAsync("state", state => state.Real("speed") > 0.5);
        return (station, tap);
    }

    /// <summary>The distance is judged on the simulated clock. Here it must only stop short of its goal.</summary>
    private static async Task AssertComesToRestAsync(Bench bench)
    {
        string RestingPose()
        {
            string[] lately = [.. bench.TruePoses().TakeLast(SamplesAtRest)];
            return lately.Length == SamplesAtRest && lately.Distinct().Count() == 1 ? lately[0] : null;
        }

        string pose = await Eventually.GetAsync(RestingPose, () => "The vehicle drives on.");
        double x = JsonNode.Parse(pose.Split(',')[0]).GetValue<double>();
        Assert.InRange(x, 2.01, GoalX - 1);
    }
}
