namespace VehiclePlanner.Hil;

/// <summary>Two daemons with one vehicleId, as after a vehicle's disk has been cloned.</summary>
public sealed class TwinVehicleTests
{
    private const string CauseAndRemedy = "has this vehicleId; give each vehicle its own vehicleId";

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task BothDaemonsLogTheCauseAndTheRemedy(bool useMosquitto)
    {
        using var bench = new Bench(useMosquitto);
        if (useMosquitto)
            bench.StartMosquitto();
        bench.StartDaemon();
        await LogsAsync(bench.Daemon, "Connected to the broker");

        var twinConfig = new JsonObject
        {
            ["vehicleId"] = Bench.VehicleId,
            ["stateDirectory"] = "twin-state",
            ["map"] = new JsonObject { ["file"] = "yard.yaml" },
            ["link"] = new JsonObject { ["port"] = bench.BrokerPort, ["embeddedBroker"] = false },
        };
        using Child twin = Child.Planner(
            "run",
            "--config",
            bench.Scratch.Write("twin.json", twinConfig.ToJsonString())
        );

        await LogsAsync(twin, CauseAndRemedy);
        await LogsAsync(bench.Daemon, CauseAndRemedy);
    }

    private static Task<bool> LogsAsync(Child daemon, string text) =>
        Eventually.GetAsync(() => daemon.Error.Contains(text), () => daemon.Error);
}
